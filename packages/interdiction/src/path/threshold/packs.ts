/**
 * Pack inequalities (Song and Shen, 2016, sections 3.2 and 3.3). A set C of arcs is a pack of a scenario when some path
 * stays short although every arc outside C is interdicted. Then x(C) ≥ ψ·z, where ψ is the least number of arcs of C
 * that bring this path to the threshold.
 */
import type { Cut } from "@chancery/branch-and-cut";
import { sparseDot } from "@chancery/core/internal";
import { type Cover, type LiftingProblem, liftPack, plainCover, WHOLE } from "./lifting.js";
import type { OpenScenarios, ShortPaths } from "./open-scenarios.js";

/** The plans that leave open the arcs with the least LP values: first those at 0, then one more at a time. */
export class Openings {
  /** The arcs that the LP uses, by rising value. */
  private readonly used: number[];
  private readonly plans: Uint8Array[] = [];

  constructor(
    readonly x: Float64Array,
    private readonly arcCount: number,
  ) {
    this.used = Array.from({ length: arcCount }, (_, arc) => arc).filter((arc) => x[arc] > WHOLE);
    this.used.sort((a, b) => x[a] - x[b]);
  }

  plan(opened: number): Uint8Array {
    if (!this.plans[opened]) {
      this.plans[opened] = new Uint8Array(this.arcCount);
      for (const arc of this.used.slice(opened)) this.plans[opened][arc] = 1;
    }
    return this.plans[opened];
  }

  /** The fewest arcs to open for the plan to fail, by bisection; undefined if it takes one with a value of `below`. */
  fewest(below: number, fails: (plan: Uint8Array) => boolean): number | undefined {
    let high = this.used.filter((arc) => this.x[arc] < below).length;
    if (!fails(this.plan(high))) return undefined;
    for (let low = 0; low < high; ) {
      const middle = (low + high) >> 1;
      if (fails(this.plan(middle))) high = middle;
      else low = middle + 1;
    }
    return high;
  }
}

/** What the path lacks when exactly the arcs outside the pack are interdicted. */
export function shortfall(
  { length, delay, needed }: OpenScenarios,
  scenario: number,
  path: readonly number[],
  pack: readonly number[],
): number {
  let missing = needed;
  for (const arc of path) missing -= length[scenario][arc] + (pack.includes(arc) ? 0 : delay[scenario][arc]);
  return missing;
}

/** How a minimal pack on a path is strengthened: the lifting problem for it, or nothing. */
export type Lifter = (scenario: number, path: readonly number[]) => LiftingProblem | undefined;

export class PackSeparator {
  constructor(
    private readonly paths: ShortPaths,
    private readonly lifter: Lifter,
    private readonly fullLifting: boolean,
  ) {}

  /** The cuts of one scenario that the point violates by more than `violation`. Exact when its plan is whole. */
  cuts(scenario: number, openings: Openings, violation: number): Cut[] {
    const { paths } = this;
    const { x } = openings;
    const indicator = paths.open.graph.arcCount + scenario;
    const asCuts = (covers: Cover[]): Cut[] =>
      covers
        .filter((cover) => cover.side * x[indicator] - sparseDot(cover, x) > violation)
        .map(({ indices, values, side }) => ({
          indices: [...indices, indicator],
          values: [...values, -side],
          lower: 0,
        }));
    const opened = openings.fewest(1 - WHOLE, (plan) => paths.fails(scenario, plan));
    if (opened === undefined) return [];
    const plan = openings.plan(opened);
    const path = paths.shortest(scenario, plan) ?? [];
    const delay = paths.open.delay[scenario];
    const pack = path.filter((arc) => plan[arc] === 0 && delay[arc] > 0);
    if (path.length === 0) return [];
    if (opened === 0) return asCuts(this.levels(scenario, path, pack));
    const cuts = asCuts([this.lifted(scenario, path, pack, x)]);
    // The path that is shortest at the LP's own point often has a violated pack when the first one has not.
    const other = cuts.length === 0 ? paths.shortest(scenario, x) : undefined;
    if (!other) return cuts;
    return asCuts([
      this.lifted(
        scenario,
        other,
        other.filter((arc) => delay[arc] > 0),
        x,
      ),
    ]);
  }

  /** For each level from ψ down to 1, a pack that is minimal for it. */
  private levels(scenario: number, path: readonly number[], pack: readonly number[]): Cover[] {
    const { open } = this.paths;
    const delay = open.delay[scenario];
    const levelOf = (arcs: readonly number[]): number => {
      let missing = shortfall(open, scenario, path, arcs);
      let level = 0;
      while (missing > 0 && level < arcs.length) missing -= delay[arcs[level++]];
      return level;
    };
    let kept = pack.toSorted((a, b) => delay[b] - delay[a]);
    const covers: Cover[] = [];
    for (let level = levelOf(kept); level >= 1; level--) {
      for (const arc of kept.toReversed()) {
        const smaller = kept.filter((other) => other !== arc);
        if (levelOf(smaller) >= level) kept = smaller;
      }
      covers.push(plainCover(kept, level));
    }
    return covers;
  }

  /** Makes the pack minimal, dropping first the arcs that weigh most in the cut for what they add, and lifts it. */
  private lifted(scenario: number, path: readonly number[], pack: number[], x: Float64Array): Cover {
    const delay = this.paths.open.delay[scenario];
    let missing = shortfall(this.paths.open, scenario, path, pack);
    const minimal = pack
      .sort((a, b) => x[b] / delay[b] - x[a] / delay[a])
      .filter((arc) => {
        if (delay[arc] >= missing) return true;
        missing -= delay[arc];
        return false;
      });
    const problem = this.lifter(scenario, path);
    return problem ? liftPack(minimal, x, problem, this.fullLifting) : plainCover(minimal);
  }
}
