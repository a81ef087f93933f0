/**
 * Cuts from single paths (Towle and Luedtke, 2018, section 4). Let P₀ be the path's sensors that let nothing through.
 * An inequality π ≥ δ + γ·x for the other sensors extends to π ≥ δ + γ·x − top · x(P₀), which is (28), and (20) when
 * there are no others.
 */
import { type Blend, Evader, type Journey, type ReliabilityInstance } from "./instance.js";
import { type Estimate, type Estimator, estimateAt } from "./master.js";
import type { ReliabilityOptions } from "./options.js";
import { chooseSet } from "./set-choice.js";
import { liftedDown, liftedUp } from "./supermodular.js";

type CutOptions = Pick<ReliabilityOptions, "cuts" | "blend" | "allSetsUpTo">;

/** Each path's inequalities at the point x, by column, where the master claims a reliability of `claimed`. */
export function pathEstimates(
  { pass, passInterdicted, columnOf }: ReliabilityInstance,
  arcs: readonly number[],
  x: Float64Array,
  claimed: number,
  { cuts: family = "exact", allSetsUpTo = 5 }: CutOptions,
): Estimate[] {
  const top = arcs.reduce((product, arc) => product * pass[arc], 1);
  const sensors = arcs.filter((arc) => columnOf[arc] >= 0);
  const leaky = sensors.filter((arc) => passInterdicted[arc] > 0);
  const tight = sensors.filter((arc) => passInterdicted[arc] === 0);
  const path = { top, strengths: leaky.map((arc) => Math.log(pass[arc] / passInterdicted[arc])) };
  const shares = leaky.map((arc) => Math.min(1, Math.max(0, x[columnOf[arc]])));
  const setsFor = (side: "down" | "up"): boolean[][] => {
    if (shares.every(Number.isInteger)) return [shares.map(Boolean)];
    if (leaky.length > allSetsUpTo) return [chooseSet(path, shares, claimed, side), shares.map((share) => share > 0.5)];
    return Array.from({ length: 2 ** leaky.length }, (_, bits) => leaky.map((_arc, at) => ((bits >> at) & 1) === 1));
  };
  const indices = [...leaky, ...tight].map((arc) => columnOf[arc]);
  return [
    ...setsFor("down").map((set) => liftedDown(path, set, family)),
    ...setsFor("up").map((set) => liftedUp(path, set, family)),
  ].map(({ constant, values }) => ({ constant, indices, values: [...values, ...tight.map(() => -top)] }));
}

export function pathEstimator(instance: ReliabilityInstance, options: CutOptions): Estimator {
  const evader = new Evader(instance);
  const { blend = "both" } = options;
  const blends: Blend[] = blend === "both" ? ["geometric", "linear"] : [blend];
  return (x, destinations, claimed) => {
    const best = new Map<Journey, Estimate>();
    const isWhole = instance.sensors.every((_, column) => Number.isInteger(x[column]));
    for (const rule of isWhole ? blends.slice(0, 1) : blends) {
      evader.face(x, rule).travel(destinations, (journey) => {
        if (evader.reliability(journey.origin) === 0) return;
        for (const estimate of pathEstimates(instance, evader.path(journey.origin), x, claimed(journey), options)) {
          const earlier = best.get(journey);
          if (!earlier || estimateAt(estimate, x) > estimateAt(earlier, x)) best.set(journey, estimate);
        }
      });
    }
    return best;
  };
}
