import { InputError } from "@chancery/core";
import { bisect } from "@chancery/core/internal";
import { normalCdf, normalDensity } from "@chancery/stats";

/** An elliptical family, by its standard member Z in one dimension: symmetric, continuous, and with a finite mean. */
export interface EllipticalGenerator {
  /** P(Z > z). It is asked only for z ≥ 0. */
  tail(z: number): number;
  /** E[Z; Z > z], the integral of the density generator from z²/2 on. It is asked only for z ≥ 0. */
  tailMoment(z: number): number;
}

const GAUSSIAN: EllipticalGenerator = { tail: (z) => normalCdf(-z), tailMoment: normalDensity };

/** A generator on the whole line, with its answers checked. */
export class StandardLaw {
  constructor(private readonly generator: EllipticalGenerator = GAUSSIAN) {
    if (typeof generator?.tail !== "function" || typeof generator.tailMoment !== "function") {
      throw new InputError("the generator needs the functions tail and tailMoment");
    }
    if (Math.abs(this.tail(0) - 0.5) > 1e-9) {
      throw new InputError(`the generator's tail at 0 is ${this.tail(0)}, and that of a symmetric law is 0.5`);
    }
  }

  tail(z: number): number {
    const above = this.ask("tail", Math.abs(z), 0.5 + 1e-9);
    return z >= 0 ? above : 1 - above;
  }

  tailMoment(z: number): number {
    return this.ask("tailMoment", Math.abs(z), Number.MAX_VALUE);
  }

  /** The least z whose tail is at most the risk, which is between 0 and 1. */
  quantile(risk: number): number {
    let reach = 1;
    while (this.tail(reach) > Math.min(risk, 1 - risk)) reach *= 2;
    if (reach === Infinity) throw new InputError("the generator's tail does not fall to 0");
    return bisect(
      { low: -reach, high: reach },
      ({ low, high }) => high - low <= 1e-15,
      (z) => (this.tail(z) <= risk ? { high: z } : { low: z }),
    ).high;
  }

  private ask(name: keyof EllipticalGenerator, z: number, most: number): number {
    const value = z === Infinity ? 0 : this.generator[name](z);
    if (value >= 0 && value <= most) return value;
    throw new InputError(`the generator's ${name} at ${z} is ${value}`, {
      remedy: "A tail lies between 0 and 0.5 there, and a tail moment is finite and not negative",
    });
  }
}
