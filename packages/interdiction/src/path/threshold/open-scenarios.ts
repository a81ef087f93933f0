/**
 * Preprocessing for a threshold (Song and Shen, 2016, section 3). A scenario is settled when it is met with no
 * interdiction, or fails with all of it. In the others, arcs on no path below the threshold are dropped.
 */
import { firstIndices } from "@chancery/core/internal";
import { ModelDraft } from "../../network/model.js";
import { Follower, LENGTH_TOLERANCE, type PathInstance, pathLength } from "../instance.js";
import { detours } from "../prune.js";

const POOL_SIZE = 6;

/** The open scenarios alone, with finite delays. `budget` is the mass of them that may fail, negative if none will do. */
export interface OpenScenarios extends PathInstance {
  readonly threshold: number;
  /** A path is short when its length is below this. */
  readonly needed: number;
}

export function openScenarios(instance: PathInstance, threshold: number, prune: boolean): OpenScenarios {
  const needed = threshold * (1 - LENGTH_TOLERANCE);
  const follower = new Follower(instance);
  const none = new Uint8Array(instance.graph.arcCount);
  const all = none.map(() => 1);
  const through = detours(instance);
  const [length, delay, mass]: [Float64Array[], Float64Array[], number[]] = [[], [], []];
  let hopeless = 0;
  instance.length.forEach((line, scenario) => {
    if (follower.shortest(scenario, none, needed) === Infinity) return;
    if (follower.shortest(scenario, all, needed) < Infinity) {
      hopeless += instance.mass[scenario];
      return;
    }
    const usable = prune ? through(line).map((walk, arc) => (walk < threshold ? line[arc] : Infinity)) : line;
    length.push(usable);
    delay.push(instance.delay[scenario].map((added, arc) => (usable[arc] < Infinity ? Math.min(added, threshold) : 0)));
    mass.push(instance.mass[scenario]);
  });
  const totalMass = mass.reduce((sum, weight) => sum + weight, 0);
  const budget = instance.budget - hopeless;
  return { ...instance, length, delay, mass: Float64Array.from(mass), totalMass, budget, threshold, needed };
}

/** The columns x, by arc and at its cost. With `indicators` also z, by open scenario, of which enough must be 1. */
export function masterDraft(open: OpenScenarios, indicators: "none" | "continuous" | "binary"): ModelDraft {
  const { network, graph, delay, mass, totalMass, budget } = open;
  const draft = new ModelDraft();
  draft.planColumns(network, firstIndices(graph.arcCount));
  for (let arc = 0; arc < graph.arcCount; arc++)
    if (delay.every((line) => line[arc] === 0)) draft.columns.upper[arc] = 0;
  if (indicators === "none") return draft;
  const met = Array.from(
    mass,
    (weight) => [draft.column(0, Number(weight > budget), 1, indicators === "binary"), weight] as const,
  );
  draft.row(met, totalMass - budget);
  return draft;
}

/** Finds short paths. Those found last are tried before Dijkstra, as in Lozano and Smith (2017). */
export class ShortPaths {
  private readonly follower: Follower;
  private readonly pool: number[][] = [];
  private oldest = 0;

  constructor(readonly open: OpenScenarios) {
    this.follower = new Follower(open);
  }

  /** The shortest path under the plan, if it is short. */
  shortest(scenario: number, plan: ArrayLike<number>): number[] | undefined {
    return this.follower.shortest(scenario, plan, this.open.needed) < Infinity ? this.follower.path() : undefined;
  }

  fails(scenario: number, plan: ArrayLike<number>): boolean {
    const { length, delay, needed } = this.open;
    for (const path of this.pool) if (pathLength(path, length[scenario], delay[scenario], plan) < needed) return true;
    const path = this.shortest(scenario, plan);
    if (path) this.pool[this.oldest++ % POOL_SIZE] = path;
    return path !== undefined;
  }

  /** Whether the scenarios that fail stay within the risk. */
  feasible(plan: ArrayLike<number>): boolean {
    const { mass, budget } = this.open;
    let failed = 0;
    for (let scenario = 0; scenario < mass.length && failed <= budget; scenario++) {
      if (this.fails(scenario, plan)) failed += mass[scenario];
    }
    return failed <= budget;
  }
}
