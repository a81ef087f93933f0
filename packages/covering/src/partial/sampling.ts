/**
 * The sampling methods of Wu and Küçükyavuz (2019). A binary z marks each scenario that reaches the target. The
 * sample's optimum is then repaired: oracle cuts are added, beside the sample's own, until the true law accepts.
 * The answer is feasible, not optimal. The least of M sample optima, before repair, is below the true optimum with
 * probability at least 1 − (1 − BinomCDF(⌊εN⌋; N, ε))^M (Luedtke and Ahmed 2008).
 */

import { Incumbent } from "@chancery/branch-and-cut";
import { InputError } from "@chancery/core";
import { allowedFailures, dot } from "@chancery/core/internal";
import { binomialCdf, randomStream } from "@chancery/stats";
import { choiceJudge, type Host, positions } from "../common/frame.js";
import { Master, type Plan, type Separator, sumOf, withTerm } from "../common/master.js";
import type { PartialCoveringProblem } from "../problem.js";
import { type CutFamily, LiveGraphs, sampleLiveArcs } from "./live-arcs.js";
import type { Oracle } from "./oracle.js";
import { monotoneCuts } from "./oracle-cuts.js";

const MOST_ARCS = 1e9;

/** The settings of the sampling methods. */
export interface SamplingSettings {
  /** Scenarios in a sample; 100 by default. */
  readonly samples?: number;
  /** Independent samples; 3 by default. */
  readonly replications?: number;
  /** For `decomposition`: `shared` by default. */
  readonly cuts?: CutFamily;
  /** For `decomposition`: also separate at fractional points. */
  readonly fractional?: boolean;
  /** For `scenario-mip`: leave out the column of an item that has one live arc, as all have in the threshold model. */
  readonly reduced?: boolean;
}

/** Adds a sample's columns and rows, given the column z of each scenario. */
export type SampleModel = (
  master: Master,
  graphs: LiveGraphs,
  holds: readonly number[],
  settings: SamplingSettings,
) => Plan;

/** A continuous y ≤ Σ x per item and scenario, and Σ y ≥ τ·z. */
export const scenarioModel: SampleModel = (master, graphs, holds, { reduced = false }) => {
  holds.forEach((column, scenario) => {
    const terms = new Map([[column, -graphs.problem.target]]);
    graphs.forEachItem(scenario, (sets) => {
      const alone = reduced && sets.length === 1;
      const counted = alone ? sets[0] : master.addColumn();
      terms.set(counted, (terms.get(counted) ?? 0) + 1);
      if (!alone) master.addRow({ ...withTerm(sumOf(sets), counted, -1), lower: 0 });
    });
    master.addRow({ indices: [...terms.keys()], values: [...terms.values()], lower: 0 });
  });
  return { settings: { driver: "mip" } };
};

/** A count θ ≥ τ·z per scenario, which lazy cuts hold down. */
export const decompositionModel: SampleModel = (master, graphs, holds, { cuts = "shared", fractional = false }) => {
  const { target, items } = graphs.problem;
  const counts = holds.map((column) => {
    const count = master.addColumn({ upper: items.length });
    master.addRow({ indices: [count, column], values: [1, -target], lower: 0 });
    return count;
  });
  const lazy: Separator = (x) =>
    counts.flatMap((count, scenario) => {
      const { indices, values, upper } = graphs.countBound(scenario, x, cuts);
      const bound = Array.from(indices).reduce((sum, set, at) => sum + values[at] * x[set], upper);
      return bound < Math.min(target, x[count]) ? [{ ...withTerm({ indices, values }, count, -1), lower: -upper }] : [];
    });
  return { lazy, plugins: fractional ? [{ name: "counts", separate: lazy }] : [] };
};

export function boundConfidence(risk: number, samples: number, replications: number): number {
  return 1 - (1 - binomialCdf(allowedFailures(risk, samples), samples, risk)) ** replications;
}

export function searchSamples(
  host: Host,
  problem: PartialCoveringProblem,
  oracle: Oracle,
  model: SampleModel,
  settings: SamplingSettings,
): void {
  const { run } = host;
  const { samples = 100, replications = 3 } = settings;
  if (samples * problem.coverage.values.length > MOST_ARCS)
    throw new InputError(`${samples} samples are too many to hold`);
  const stream = randomStream(run.seed);
  const optima: number[] = [];
  for (const replication of positions(problem.scenarios ? 1 : replications)) {
    if (run.finished) break;
    run.enter(`sample ${replication + 1}`);
    const table = problem.scenarios ?? sampleLiveArcs(problem, samples, () => stream.uniform());
    optima.push(solveAndRepair(host, new LiveGraphs(problem, table), oracle, model, settings));
  }
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  run.details.sampleBounds = optima.map(finite);
  const bound = Math.min(...optima);
  if (problem.scenarios || optima.length < replications || !Number.isFinite(bound)) return;
  const confidence = boundConfidence(problem.risk, samples, replications);
  const gap = finite(run.bestCost) && Math.max(0, (run.bestCost - bound) / run.bestCost);
  run.details.statisticalBound = { bound, confidence, gap };
  const percent = Math.floor(1000 * confidence) / 10;
  run.notice(`With ${percent}% confidence, the optimum is at least ${Number(bound.toPrecision(7))}. That is no proof.`);
}

/** Gives a bound on the sample's optimum, which is that optimum unless a limit struck. */
function solveAndRepair(
  host: Host,
  graphs: LiveGraphs,
  oracle: Oracle,
  model: SampleModel,
  settings: SamplingSettings,
): number {
  const { problem, masses } = graphs;
  const { run } = host;
  const master = new Master(problem);
  const holds = Array.from(masses.mass, () => master.addColumn({ integer: true }));
  master.addRow({ indices: holds, values: masses.mass, lower: masses.totalMass - masses.budget });
  const plan = model(master, graphs, holds, settings);
  const judge = choiceJudge(problem, {
    sense: "min",
    chance: [],
    violations: (x) => (graphs.accepts(x) ? [] : undefined),
  });
  const search = (lazy: Separator | undefined, accepts: (x: ArrayLike<number>) => boolean): Incumbent => {
    const costOf = (x: ArrayLike<number>): number => {
      run.offer(x);
      return accepts(x) && judge.check(x) ? dot(problem.sets.costs, x) : Infinity;
    };
    const keeper = new Incumbent(costOf, { gap: 0 });
    master.search(host, { ...plan, lazy, subproblem: { keeper, costOf } });
    return keeper;
  };
  const { x, bound, bestCost, finished } = search(plan.lazy, () => true);
  const trulyHolds = (point: ArrayLike<number>): boolean => run.judge.check(point) !== undefined;
  if (x && !trulyHolds(x)) {
    const oracleCuts = monotoneCuts(problem, oracle, { kappa: 2 });
    search((point) => [...(plan.lazy?.(point) ?? []), ...oracleCuts(point)], trulyHolds);
  }
  if (!x && finished)
    run.notice("No choice of sets is feasible for a sample, which says nothing certain of the true law.");
  return finished ? bestCost : bound;
}
