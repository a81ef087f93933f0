/**
 * The projection onto S = X ∩ {cost ≤ t} by Dykstra's method (Boyle and Dykstra, 1986), which projects onto each set in
 * turn and carries a correction for each. Here a slab's correction and the box's are renewed together, by a search in
 * one dimension, so a box with one slab takes one sweep. A constraint that is given as a function takes part through
 * its tangent, renewed until it holds. Each round projects onto a superset of S, so it moves no further from any point
 * of S, which is all that a subgradient method asks of a projection.
 */
import { dot, type NonlinearProgram, type RowFunction } from "@chancery/core/internal";

/** lower ≤ coefficients·x ≤ upper. */
export interface Slab {
  readonly coefficients: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

/** In the units of a row; a tenth of what the judge allows. */
const TOLERANCE = 1e-7;
const MOST_TANGENT_ROUNDS = 60;
const MOST_SWEEPS = 2000;
const MOST_NEWTON_STEPS = 100;

/** A point of S: the nearest, if the objective is linear and no row is a function. Nothing if S is empty, or too thin to be reached. */
export function project(program: NonlinearProgram, budget: number, target: Float64Array): Float64Array | undefined {
  const tangents = new Map<string, Slab>();
  let x = new Dykstra(program, program.linearRows, target).solve();
  for (let round = 0; x && round < MOST_TANGENT_ROUNDS; round++) {
    const violated = violatedTangents(program, budget, x);
    if (violated.size === 0) return x;
    // Two tangents of one row are nearly parallel, which would stall the sweeps. So the newer replaces the older, and
    // the search goes on from where the older led.
    for (const [key, tangent] of violated) tangents.set(key, tangent);
    x = new Dykstra(program, [...program.linearRows, ...tangents.values()], round > 0 ? x : target).solve();
  }
  return undefined;
}

/** Half-spaces that hold on S and cut off `x`, for the budget and for the fixed rows, each under its row's own key. */
export function violatedTangents(program: NonlinearProgram, budget: number, x: Float64Array): Map<string, Slab> {
  const tangents = new Map<string, Slab>();
  const cut = (name: string, rows: RowFunction, limit: number, unit: number): void => {
    const excesses = rows.values(x).map((value) => (value - limit) / unit);
    if (excesses.every((excess) => excess <= TOLERANCE)) return;
    const jacobian = rows.jacobian(x);
    for (const [row, excess] of excesses.entries()) {
      if (excess <= TOLERANCE) continue;
      const coefficients = jacobian.subarray(row * x.length, (row + 1) * x.length).map((value) => value / unit);
      tangents.set(`${name} ${row}`, { coefficients, lower: -Infinity, upper: dot(coefficients, x) - excess });
    }
  };
  if (budget < Infinity) cut("budget", program.cost, budget, Math.max(1e-3, Math.abs(budget)));
  for (const [i, { rows }] of program.fixed.entries()) cut(`fixed ${i}`, rows, 0, 1);
  return tangents;
}

class Dykstra {
  /** The box's projection of `unclipped`, so the box's correction is their difference. */
  private readonly x: Float64Array;
  /** The target less the slabs' corrections, each of which is a multiple of the slab's coefficients. */
  private readonly unclipped: Float64Array;
  private readonly slabs: { readonly slab: Slab; multiple: number }[];

  constructor(
    private readonly program: NonlinearProgram,
    slabs: readonly Slab[],
    target: Float64Array,
  ) {
    this.x = target.slice();
    this.unclipped = target.slice();
    this.shift(target, 0);
    this.slabs = slabs.map((slab) => ({ slab, multiple: 0 }));
  }

  /** Sweeps until no slab moves the point any more; nothing if that does not happen. */
  solve(): Float64Array | undefined {
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      let settled = true;
      for (const entry of this.slabs) {
        const { coefficients, lower, upper } = entry.slab;
        const activity = dot(coefficients, this.x);
        const slack = TOLERANCE / 2 + 1e-14 * Math.abs(activity);
        const [low, high] = [entry.multiple > 0 ? upper : lower, entry.multiple < 0 ? lower : upper];
        if (activity >= low - slack && activity <= high + slack) continue;
        settled = false;
        const free = this.shift(coefficients, -entry.multiple);
        const multiple = this.reach(coefficients, Math.min(upper, Math.max(lower, free)), slack / 4);
        if (multiple === undefined) return undefined;
        entry.multiple = multiple;
      }
      if (settled) return this.x;
    }
    return undefined;
  }

  /** Applies the correction at which the activity meets the goal, by a bracketed Newton search; nothing if none does. */
  private reach(coefficients: Float64Array, goal: number, slack: number): number | undefined {
    const { x, unclipped } = this;
    const { lower, upper } = this.program;
    let excess = dot(coefficients, x) - goal;
    const sign = Math.sign(excess);
    let [low, high, size] = [0, Infinity, 0];
    for (let count = 0; Math.abs(excess) > slack && count < MOST_NEWTON_STEPS; count++) {
      let slope = 0;
      let toNextFree = Infinity;
      for (let column = 0; column < x.length; column++) {
        const rate = sign * coefficients[column];
        if (rate === 0 || x[column] === (rate > 0 ? lower : upper)[column]) continue;
        if (x[column] === unclipped[column]) slope += rate * rate;
        else toNextFree = Math.min(toNextFree, (unclipped[column] - x[column]) / rate);
      }
      if (sign * excess > 0) low = size;
      else high = size;
      const newton = size + (slope > 0 ? (sign * excess) / slope : size + 2 * toNextFree);
      const next = newton > low && newton < high ? newton : (low + high) / 2;
      if (next === Infinity) return undefined;
      excess = this.shift(coefficients, sign * (next - size)) - goal;
      size = next;
    }
    return sign * size;
  }

  /** Takes a multiple of the coefficients off the point, and returns their activity there. */
  private shift(coefficients: Float64Array, multiple: number): number {
    const { x, unclipped } = this;
    const { lower, upper } = this.program;
    let activity = 0;
    for (let column = 0; column < x.length; column++) {
      unclipped[column] -= multiple * coefficients[column];
      x[column] = Math.min(upper[column], Math.max(lower[column], unclipped[column]));
      activity += coefficients[column] * x[column];
    }
    return activity;
  }
}
