/**
 * The greedy heuristic of Song and Shen (2016, section 5.2): while too many scenarios fail, take the one that is nearest
 * to the threshold and interdict the arcs of its path, cheapest first, until that path is long enough.
 * The plan is then cleared of redundant arcs, and improved by exchanges.
 */
import type { Plugin } from "@chancery/branch-and-cut";
import { descendingOrder, dot, type Run } from "@chancery/core/internal";
import { pathLength } from "../instance.js";
import type { ShortPaths } from "./open-scenarios.js";

/** In the tree, one plan in so many is completed whatever it costs, and then cleared. */
const CLEARING_PERIOD = 10;

export class Greedy {
  private readonly cost: Float64Array;
  private readonly dearestFirst: Int32Array;

  constructor(
    private readonly paths: ShortPaths,
    private readonly run: Run,
  ) {
    this.cost = paths.open.network.interdictionCost;
    this.dearestFirst = descendingOrder(this.cost);
  }

  /** From no interdiction at all. */
  start(improve: boolean): void {
    const plan = new Float64Array(this.cost.length);
    if (!this.complete(plan)) return;
    this.run.offer(plan);
    if (!improve) return;
    this.clear(plan);
    this.run.offer(plan);
    this.exchange(plan);
  }

  /** At each node, from the arcs that the LP interdicts wholly. */
  plugin(): Plugin {
    let calls = 0;
    return {
      name: "greedy",
      findPoints: (x, node) => {
        const thorough = calls++ % CLEARING_PERIOD === 0;
        const plan = this.cost.map((_, arc) => Number(x[arc] > (thorough ? 0.5 : 1 - 1e-6)));
        if (!this.complete(plan, thorough ? Infinity : node.cutoff)) return;
        this.clear(plan);
        if (dot(this.cost, plan) < this.run.bestCost && node.offer(plan)) this.exchange(plan);
      },
    };
  }

  /** Adds arcs other than `banned` until the plan is feasible. Gives up once it costs `below`. */
  private complete(plan: Float64Array, below = Infinity, banned = -1): boolean {
    const { paths, cost } = this;
    const { length, delay, mass, budget, needed } = paths.open;
    let spent = dot(cost, plan);
    let failing = Array.from(mass, (_, scenario) => ({ scenario, path: [] as number[], length: -1 }));
    while (spent < below && !this.run.clock.expired()) {
      failing = failing.filter((entry) => {
        const lengthOf = (): number => pathLength(entry.path, length[entry.scenario], delay[entry.scenario], plan);
        // Lengths only grow, so a shortest path that has not grown still is one.
        if (lengthOf() === entry.length) return true;
        entry.path = paths.shortest(entry.scenario, plan) ?? [];
        entry.length = lengthOf();
        return entry.path.length > 0;
      });
      if (failing.reduce((sum, { scenario }) => sum + mass[scenario], 0) <= budget) return true;
      const useful = (scenario: number, arc: number): boolean =>
        plan[arc] === 0 && delay[scenario][arc] > 0 && arc !== banned;
      const mendable = failing.filter(({ scenario, path }) => path.some((arc) => useful(scenario, arc)));
      if (mendable.length === 0) return false;
      const { scenario, path } = mendable.reduce((best, entry) => (entry.length > best.length ? entry : best));
      for (const arc of path.filter((arc) => useful(scenario, arc)).sort((a, b) => cost[a] - cost[b])) {
        plan[arc] = 1;
        spent += cost[arc];
        if (pathLength(path, length[scenario], delay[scenario], plan) >= needed) break;
      }
    }
    return false;
  }

  /** Drops the arcs that a feasible plan can do without, dearest first. */
  private clear(plan: Float64Array): void {
    for (const arc of this.dearestFirst) {
      if (plan[arc] === 0 || this.run.clock.expired()) continue;
      plan[arc] = 0;
      if (!this.paths.feasible(plan)) plan[arc] = 1;
    }
  }

  /** Replaces one arc by whatever the greedy rule takes without it, for as long as that saves something. */
  private exchange(start: Float64Array): void {
    let plan = start;
    for (let improved = true; improved; ) {
      improved = false;
      for (const arc of this.dearestFirst) {
        if (plan[arc] === 0) continue;
        const spent = dot(this.cost, plan);
        const trial = plan.with(arc, 0);
        if (!this.complete(trial, spent + 2 * this.cost[this.dearestFirst[0]], arc)) continue;
        this.clear(trial);
        if (dot(this.cost, trial) >= spent) continue;
        [plan, improved] = [trial, true];
        this.run.offer(plan);
      }
    }
  }
}
