/**
 * A mixture has a column y ≥ exp(−Σ a_j x_j) per state, with a = −ln q, and Σ π·y ≤ 1 − w for the coverage w.
 * The exponential is held by tangents, or by the two lifted inequalities of Ahmed and Atamtürk (2011) with the exact
 * lifting of Shi, Prokopyev and Zeng (2020).
 */
import type { Cut } from "@chancery/branch-and-cut";
import { positions } from "../common/frame.js";
import { type Master, type Separator, withTerm } from "../common/master.js";
import type { Law } from "./laws.js";

/** Stands for the infinite rate of a set that covers for certain: exp(−40) is lost in rounding beside 1. */
export const CERTAIN_RATE = 40;

/** y + `values`·x ≥ `lower`, over the positions of the rates. */
export interface ExponentialCut {
  readonly values: readonly number[];
  readonly lower: number;
}

export function rateOf(probability: number): number {
  return Math.min(CERTAIN_RATE, -Math.log1p(-probability));
}

export function gradientCuts(rates: readonly number[], x: readonly number[]): ExponentialCut[] {
  const total = rates.reduce((sum, rate, at) => sum + rate * x[at], 0);
  const slope = Math.exp(-total);
  return [{ values: rates.map((rate) => slope * Math.min(rate, 1 + total)), lower: slope * (1 + total) }];
}

/** Both are tight at the rounding S of x. With f(t) = −exp(−t), they bound −y ≤ f(a·x) from above. */
export function liftedCuts(rates: readonly number[], x: readonly number[]): ExponentialCut[] {
  const f = (total: number): number => -Math.exp(-total);
  const order = positions(rates.length).sort((a, b) => rates[b] - rates[a]);
  const inside = (at: number): boolean => x[at] > 0.5;
  const total = rates.reduce((sum, rate, at) => (inside(at) ? sum + rate : sum), 0);
  /** The change of a·x, and of f, when a set moves into S or out of it. */
  const step = rates.map((rate, at) => (inside(at) ? -rate : rate));
  const change = step.map((move) => f(total + move) - f(total));
  // The sets on one side keep their own change. Those on the other are lifted over the prefixes of that side.
  return [false, true].map((side) => {
    const prefixes = [{ move: 0, change: 0 }];
    for (const at of order.filter((at) => inside(at) === side)) {
      const last = prefixes[prefixes.length - 1];
      prefixes.push({ move: last.move + step[at], change: last.change + change[at] });
    }
    const lift = (move: number): number =>
      prefixes.reduce((most, prefix) => Math.max(most, f(total + prefix.move + move) - prefix.change), -Infinity) -
      f(total);
    const terms = change.map((own, at) => (inside(at) === side ? own : lift(step[at])));
    return {
      values: terms.map((term, at) => (inside(at) ? -term : term)),
      lower: terms.reduce((sum, term, at) => (inside(at) ? sum - term : sum), -f(total)),
    };
  });
}

export function addMixture(
  master: Master,
  { sets, priors, conditional }: Law<"mixture">,
  coverage: number,
  family: "gradient" | "lifted",
): Separator {
  const misses = Array.from(priors, () => master.addColumn());
  master.addRow({ ...withTerm({ indices: misses, values: priors }, coverage, 1), upper: 1 });
  const rates = conditional.map((probabilities) => Array.from(probabilities, rateOf));
  return (x) => {
    const point = Array.from(sets, (set) => x[set]);
    const whole = point.every(Number.isInteger);
    return misses.flatMap((miss, state): Cut[] => {
      // Between whole points the tangent can be the deeper cut.
      const families = family === "gradient" ? [gradientCuts] : whole ? [liftedCuts] : [liftedCuts, gradientCuts];
      return families
        .flatMap((cuts) => cuts(rates[state], point))
        .map(({ values, lower }) => ({ ...withTerm({ indices: sets, values }, miss, 1), lower }));
    });
  };
}
