/**
 * Inequalities for one path whose sensors all let something through (Towle and Luedtke, 2018, section 4.1).
 * With sensors on the set S its reliability is h(S) = top · exp(−α(S)), where α = ln(pass / interdicted). This is
 * supermodular, and with ρ_a(S) = h(S + a) − h(S) each S gives two inequalities that are tight at S:
 *   π ≥ h(S) − Σ_{a∈S} down_a · (1 − x_a) + Σ_{a∉S} ρ_a(S) · x_a          (12), (16)
 *   π ≥ h(S) − Σ_{a∈S} ρ_a(S − a) · (1 − x_a) + Σ_{a∉S} up_a · x_a        (13), (17)
 * `supermodular` has down = ρ_a(all − a) and up = ρ_a(∅). `exact` has the lifting functions ζ(−α_a) and −ξ(α_a)
 * (Shi, Prokopyev and Zeng, 2020), and `envelope` their envelopes φ and ψ (Ahmed and Atamtürk, 2011).
 */

export type CutFamily = "exact" | "envelope" | "supermodular";

export interface SensorPath {
  /** The reliability with no sensors. */
  readonly top: number;
  /** α for each sensor arc. */
  readonly strengths: readonly number[];
}

/** π ≥ constant + Σ values · x, with a value for each sensor arc. */
export interface PathInequality {
  readonly constant: number;
  readonly values: number[];
}

/** (12) or (16). */
export function liftedDown(path: SensorPath, inSet: readonly boolean[], family: CutFamily): PathInequality {
  const { top, strengths } = path;
  const value = reliabilityOf(path, inSet);
  const gain = (strength: number): number => value * Math.expm1(-strength);
  const all = strengths.reduce((sum, strength) => sum + strength, 0);
  const lifting = liftingFunction(value, sorted(strengths, inSet, false), -1, family === "envelope");
  return inequality(path, inSet, value, (strength, member) => {
    if (!member) return gain(strength);
    return family === "supermodular" ? top * Math.exp(strength - all) * Math.expm1(-strength) : lifting(strength);
  });
}

/** (13) or (17). */
export function liftedUp(path: SensorPath, inSet: readonly boolean[], family: CutFamily): PathInequality {
  const value = reliabilityOf(path, inSet);
  const lifting = liftingFunction(value, sorted(path.strengths, inSet, true), 1, family === "envelope");
  return inequality(path, inSet, value, (strength, member) => {
    if (member) return -value * Math.expm1(strength);
    return family === "supermodular" ? path.top * Math.expm1(-strength) : -lifting(strength);
  });
}

function reliabilityOf({ top, strengths }: SensorPath, inSet: readonly boolean[]): number {
  return top * Math.exp(-strengths.reduce((sum, strength, at) => (inSet[at] ? sum + strength : sum), 0));
}

function sorted(strengths: readonly number[], inSet: readonly boolean[], members: boolean): number[] {
  return strengths.filter((_, at) => inSet[at] === members).sort((a, b) => b - a);
}

function inequality(
  { strengths }: SensorPath,
  inSet: readonly boolean[],
  value: number,
  coefficient: (strength: number, member: boolean) => number,
): PathInequality {
  const values = strengths.map((strength, at) => coefficient(strength, inSet[at]));
  return { constant: values.reduce((rest, own, at) => (inSet[at] ? rest - own : rest), value), values };
}

/**
 * Algorithms 1 and 2 in one: α ↦ ζ(−α) for the sign −1 with the strengths outside S, and α ↦ ξ(α) for the sign 1 with
 * those in S. With A_k the sum of the k largest of them, and k the first for which A_k ≥ α, it is
 *   h(S) · (1 − exp(sign · (A_k − α)) + Σ_{i≤k} (exp(sign · α_i) − 1)).
 * The envelope bridges each kink by the tangent of slope |ρ_k| / α_k. (The paper's ν_k has β with the wrong sign.)
 */
function liftingFunction(
  value: number,
  steps: readonly number[],
  sign: 1 | -1,
  envelope: boolean,
): (strength: number) => number {
  const piece = (strength: number): { step?: number; reach: number; exact: number } => {
    let [count, reach, gains] = [0, 0, 0];
    for (; count < steps.length && reach < strength; count++) {
      reach += steps[count];
      gains += Math.expm1(sign * steps[count]);
    }
    return { step: steps[count - 1], reach, exact: value * (gains - Math.expm1(sign * (reach - strength))) };
  };
  return (strength) => {
    const { step, reach, exact } = piece(strength);
    if (!envelope || step === undefined) return exact;
    const slope = Math.expm1(sign * step) / step;
    const touching = reach - sign * Math.log(sign * slope);
    if (strength > touching || strength < touching - step) return exact;
    return piece(touching).exact + value * slope * (strength - touching);
  };
}
