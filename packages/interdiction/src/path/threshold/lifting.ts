/**
 * Sequential lifting of a pack C (Song and Shen, 2016, sections 3.3.2 and 3.4). With the arcs of C that the LP leaves
 * at 0 fixed there, and all arcs outside C fixed at 1, x(C₁) ≥ 1 holds for the rest of C. The fixings are then undone
 * one by one: a fractional arc outside C gets β = min{left side : x = 0} − right side, which also adds to the right side,
 * and an arc at 0 gets γ = right side − min{left side : x = 1}. Any lower bound on these minima will do.
 */
import { upperQuantile } from "@chancery/core/internal";
import type { OpenScenarios } from "./open-scenarios.js";

export const WHOLE = 1e-6;
/** Where an arc is indispensable any coefficient is valid; large ones would only harm the LP. */
const LARGEST_COEFFICIENT = 20;

/** Σ values · x[indices] ≥ side. */
export interface Cover {
  readonly indices: number[];
  readonly values: number[];
  side: number;
}

/** The least left side over the plans that meet a requirement. At first every arc is fixed at 1. */
export interface LiftingProblem {
  /** The arcs whose fixing can matter. */
  readonly arcs: readonly number[];
  fix(arc: number, value: 0 | 1): void;
  free(arc: number, coefficient: number): void;
  /** A whole lower bound; ∞ if no plan is left. */
  least(): number;
}

export function plainCover(pack: readonly number[], side = 1): Cover {
  return { indices: [...pack], values: pack.map(() => 1), side };
}

/** With `full`, the arcs that the LP has at 1 are lifted too. */
export function liftPack(pack: readonly number[], x: Float64Array, problem: LiftingProblem, full: boolean): Cover {
  const cover = plainCover(pack.filter((arc) => x[arc] > WHOLE));
  if (cover.indices.length === 0) return plainCover(pack);
  const unused = pack.filter((arc) => x[arc] <= WHOLE);
  for (const arc of cover.indices) problem.free(arc, 1);
  for (const arc of unused) problem.fix(arc, 0);
  const release = (arc: number, coefficient: number): void => {
    problem.free(arc, coefficient);
    if (coefficient === 0) return;
    cover.indices.push(arc);
    cover.values.push(coefficient);
  };
  const liftDown = (arc: number): void => {
    problem.fix(arc, 0);
    const least = Math.min(
      problem.least(),
      cover.values.reduce((sum, value) => sum + value, 1),
    );
    const coefficient = Math.min(LARGEST_COEFFICIENT, Math.max(0, least - cover.side));
    cover.side += coefficient;
    release(arc, coefficient);
  };
  const outside = problem.arcs.filter((arc) => x[arc] > WHOLE && !pack.includes(arc)).sort((a, b) => x[a] - x[b]);
  for (const arc of outside) if (x[arc] < 1 - WHOLE) liftDown(arc);
  for (const arc of unused) {
    problem.fix(arc, 1);
    release(arc, Math.max(0, cover.side - problem.least()));
  }
  if (full) for (const arc of outside) if (x[arc] >= 1 - WHOLE) liftDown(arc);
  return cover;
}

/** One path must reach the threshold: a covering knapsack, solved by dynamic programming over the left side. */
export class PathKnapsack implements LiftingProblem {
  readonly arcs: readonly number[];
  private readonly delay: Float64Array;
  private readonly atOne: Set<number>;
  /** What the free arcs must add. */
  private missing: number;
  /** The most that they add with a left side of at most each index. */
  private readonly reach = [0];

  constructor({ length, delay, needed }: OpenScenarios, scenario: number, path: readonly number[]) {
    this.delay = delay[scenario];
    this.arcs = path.filter((arc) => this.delay[arc] > 0);
    this.atOne = new Set(this.arcs);
    this.missing = path.reduce((rest, arc) => rest - length[scenario][arc] - this.delay[arc], needed);
  }

  fix(arc: number, value: 0 | 1): void {
    if (value === 0 && this.atOne.delete(arc)) this.missing += this.delay[arc];
    if (value === 0 || this.atOne.has(arc) || !this.arcs.includes(arc)) return;
    this.atOne.add(arc);
    this.missing -= this.delay[arc];
  }

  free(arc: number, coefficient: number): void {
    if (!this.arcs.includes(arc)) return;
    this.fix(arc, 0);
    const { reach } = this;
    const most = reach[reach.length - 1];
    for (let step = 0; step < coefficient; step++) reach.push(most);
    for (let side = reach.length - 1; side >= coefficient; side--) {
      reach[side] = Math.max(reach[side], reach[side - coefficient] + this.delay[arc]);
    }
  }

  least(): number {
    const side = this.reach.findIndex((added) => added >= this.missing);
    return side < 0 ? Infinity : side;
  }
}

/**
 * Enough of several paths must reach the threshold, so the minimum is at least the largest of their own minima that is
 * left when as many as may fail are passed over. The paper takes this quantile from the other, weaker end.
 */
export function quantileProblem(
  knapsacks: readonly PathKnapsack[],
  mass: Float64Array,
  budget: number,
): LiftingProblem {
  return {
    arcs: [...new Set(knapsacks.flatMap(({ arcs }) => arcs))],
    fix(arc, value) {
      for (const knapsack of knapsacks) knapsack.fix(arc, value);
    },
    free(arc, coefficient) {
      for (const knapsack of knapsacks) knapsack.free(arc, coefficient);
    },
    least: () =>
      Math.max(
        0,
        upperQuantile(
          Float64Array.from(knapsacks, (knapsack) => knapsack.least()),
          mass,
          budget,
        ),
      ),
  };
}
