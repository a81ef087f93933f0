/**
 * From a point to scaling factors (Jiang and Chen, 2026, Theorem 1). With g_s = max_j g_sj(x), I = {s : g_s < δ} and τ
 * the mass outside I, let ᾱ = Σ_{s ∉ I} mass_s g_s / (m − τ), and α_s = max(−ᾱ / g_s, 1) on I and 1 outside.
 * For δ = 0 and τ < m, x satisfies the α-scaled CVaR constraint of tail mass m, with β = −ᾱ.
 */
import { InputError, type LinearProblem } from "@chancery/core";
import { type ChanceBlock, compileProblem, Evaluator, pointFrom, upperQuantile } from "@chancery/core/internal";
import { cvarShape } from "../tail-lp.js";

/** A factor of at least 1 for each scenario, by the name of the chance constraint. */
export type ScalingFactors = Readonly<Record<string, readonly number[]>>;

export interface Construction {
  /** δ ≤ 0. It moves towards 0 as far as needed to leave τ < m. */
  readonly threshold?: number;
  /** Multiplies ᾱ. Any factors give a feasible point, so a larger ᾱ is as safe, and leaves x more room. */
  readonly boost?: number;
  /** Lowers δ until this share of the risk that x leaves unspent lies outside I, so that those scenarios can fail. */
  readonly release?: number;
  readonly largest?: number;
  /** Factors on I do not fall below these. */
  readonly previous?: Float64Array;
}

/** The factors, or nothing when the scenarios that do not hold strictly fill the whole tail. */
export function constructFactors(
  block: ChanceBlock,
  excesses: Float64Array,
  tailMass: number,
  { threshold = 0, boost = 1, release = 0, largest = Infinity, previous }: Construction = {},
): Float64Array | undefined {
  const released = release > 0 ? releasingThreshold(block, excesses, release) : 0;
  for (const inside of [Math.min(threshold, released), threshold / 10, threshold / 100, 0]) {
    let room = tailMass;
    let overshoot = 0;
    excesses.forEach((excess, scenario) => {
      if (excess < inside) return;
      room -= block.mass[scenario];
      // A released scenario is expected to fail, so its slack is not counted on.
      overshoot += block.mass[scenario] * (release > 0 ? Math.abs(excess) : excess);
    });
    if (room <= 1e-9 * tailMass) continue;
    const depth = (boost * overshoot) / room;
    return excesses.map((excess, scenario) =>
      excess < inside ? Math.min(largest, Math.max(-depth / excess, previous?.[scenario] ?? 1)) : 1,
    );
  }
  return undefined;
}

function releasingThreshold({ mass, budget }: ChanceBlock, excesses: Float64Array, share: number): number {
  const spent = excesses.reduce((sum, excess, scenario) => (excess > 0 ? sum + mass[scenario] : sum), 0);
  const firstKept = upperQuantile(excesses, mass, Math.min(budget, Math.ceil(spent + share * (budget - spent))));
  return firstKept * (1 - 1e-9);
}

/**
 * Factors under which `values` satisfies the scaled CVaR approximation, for each chance constraint in which a scenario
 * may fail. Null unless the scenarios that hold strictly have a probability above 1 − risk.
 */
export function scalingFactors(
  problem: LinearProblem,
  values: Readonly<Record<string, number>>,
): ScalingFactors | null {
  const x = pointFrom(values, problem.variables.names);
  const entries: [string, number[]][] = [];
  for (const block of compileProblem(problem).blocks.filter(({ hard }) => !hard)) {
    const factors = constructFactors(block, new Evaluator(block).moveTo(x).worstExcesses(), cvarShape(block).mass);
    if (!factors) return null;
    entries.push([block.name, [...factors]]);
  }
  return Object.fromEntries(entries);
}

/** A block's factors among those that a user gave, checked; ones where there are none. */
export function givenFactors(block: ChanceBlock, factors: ScalingFactors | undefined): Float64Array {
  if (!factors || !Object.hasOwn(factors, block.name)) return new Float64Array(block.scenarioCount).fill(1);
  const given = Float64Array.from(factors[block.name]);
  if (given.length === block.scenarioCount && given.every((factor) => factor >= 1 && factor < Infinity)) return given;
  throw new InputError(
    `"${block.name}" needs a finite factor of at least 1 for each of ${block.scenarioCount} scenarios`,
  );
}

export function checkFactorNames({ chance }: LinearProblem, factors: ScalingFactors | undefined): void {
  const unknown = Object.keys(factors ?? {}).find((name) => !chance.some((constraint) => constraint.name === name));
  if (unknown !== undefined) throw new InputError(`there are factors for "${unknown}", which is no chance constraint`);
}
