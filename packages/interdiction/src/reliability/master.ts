/**
 * The master problem that Benders cuts and path cuts share (Towle and Luedtke, 2018, sections 2.2 and 4.4): the plan x,
 * and a column θ for the reliability of each journey, or of each destination, as a share of that without sensors.
 */
import type { Cut, Plugin } from "@chancery/branch-and-cut";
import { type Run, sparseDot } from "@chancery/core/internal";
import { ModelDraft, searchModel } from "../network/model.js";
import { roundWithinBudget } from "../network/rounding.js";
import { type Destination, type Journey, objectiveScale, type ReliabilityInstance } from "./instance.js";
import type { ReliabilityOptions } from "./options.js";

const SEPARATION_VIOLATION = 1e-5;
const ENFORCEMENT_VIOLATION = 1e-8;
const ROUNDING_PERIOD = 20;

/** reliability ≥ constant + Σ values · x[indices], at every 0/1 plan. */
export interface Estimate {
  readonly constant: number;
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

export function estimateAt(estimate: Estimate, x: ArrayLike<number>): number {
  return estimate.constant + sparseDot(estimate, x);
}

/** The best estimate found for each journey of these destinations. At a 0/1 plan it must be exact. */
export type Estimator = (
  x: Float64Array,
  destinations: readonly Destination[],
  /** The master's present value for a journey. */
  claimed: (journey: Journey) => number,
) => ReadonlyMap<Journey, Estimate>;

interface Group {
  readonly destination: Destination;
  readonly journeys: readonly Journey[];
  readonly column: number;
  /** Its part of the objective without sensors. */
  readonly weight: number;
}

export function solveMaster(
  run: Run,
  instance: ReliabilityInstance,
  estimator: Estimator,
  options: ReliabilityOptions,
): void {
  const { backend, driver, aggregate = false } = options;
  const scale = objectiveScale(instance);
  const draft = new ModelDraft();
  draft.planColumns(instance.network, instance.sensors, instance.budget);
  const groups = instance.destinations.flatMap((destination) =>
    (aggregate ? [destination.journeys] : destination.journeys.map((journey) => [journey]))
      .filter((journeys) => journeys.length > 0)
      .map((journeys): Group => {
        const weight = journeys.reduce((sum, { probability, unguarded }) => sum + probability * unguarded, 0);
        return { destination, journeys, weight, column: draft.column(scale * weight, 0, 1) };
      }),
  );
  const columnOf = new Map(groups.flatMap(({ journeys, column }) => journeys.map((journey) => [journey, column])));

  let cutSeconds = 0;
  const violatedCuts = (x: Float64Array, among: readonly Group[], violation: number): Map<Group, Cut> => {
    const startedAt = run.clock.elapsed;
    const wanted = new Set(among.flatMap(({ journeys }) => journeys));
    const destinations = instance.destinations.map((all) => ({
      ...all,
      journeys: all.journeys.filter((one) => wanted.has(one)),
    }));
    const estimates = estimator(x, destinations, (journey) => journey.unguarded * x[columnOf.get(journey) ?? -1]);
    const cuts = among.map((group) => [group, cutOf(group, estimates)] as const);
    cutSeconds += run.clock.elapsed - startedAt;
    return new Map(cuts.filter(([, cut]) => cut.lower - sparseDot(cut, x) > violation));
  };

  // At the root only the groups that gave a cut last time are separated, until none of them does.
  let lively: readonly Group[] = [];
  const plugin: Plugin = {
    name: "reliability",
    enforce(x, node) {
      node.offer(x);
      return [...violatedCuts(x, groups, ENFORCEMENT_VIOLATION).values()];
    },
    separate(x, node) {
      let cuts = violatedCuts(x, node.depth === 0 ? lively : [], SEPARATION_VIOLATION);
      if (cuts.size === 0) cuts = violatedCuts(x, groups, SEPARATION_VIOLATION);
      lively = [...cuts.keys()];
      if (node.depth === 0) run.details.lpBound = node.bound / scale;
      return [...cuts.values()];
    },
    findPoints(x, node) {
      if (node.depth === 0 || node.id % ROUNDING_PERIOD === 0)
        node.offer(roundWithinBudget(x, instance.costs, instance.budget));
    },
  };
  const rounds = { nodeRounds: 1, stallRounds: 50, cutsPerRound: Infinity };
  searchModel(run, draft, { backend, driver, scale, plugins: [plugin], ...rounds });
  run.details.cutSeconds = cutSeconds;
}

function cutOf(
  { journeys, column, weight }: Group,
  estimates: ReadonlyMap<Journey, Estimate>,
): Cut & { lower: number } {
  const terms = new Map([[column, 1]]);
  let lower = 0;
  for (const journey of journeys) {
    const { constant = 0, indices = [], values = [] } = estimates.get(journey) ?? {};
    const share = journey.probability / weight;
    lower += share * constant;
    for (const [at, index] of indices.entries()) terms.set(index, (terms.get(index) ?? 0) - share * values[at]);
  }
  return { indices: [...terms.keys()], values: [...terms.values()], lower };
}
