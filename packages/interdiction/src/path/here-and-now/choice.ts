/** The here-and-now follower's choice in finite numbers, for the models. */
import { firstIndices } from "@chancery/core/internal";
import { ModelDraft } from "../../network/model.js";
import { Follower, LENGTH_TOLERANCE, meanInstance, type PathInstance } from "../instance.js";
import { addPotentials, type Potentials } from "../potentials.js";
import { detours } from "../prune.js";

export interface Choice {
  readonly instance: PathInstance;
  readonly threshold: number;
  readonly needed: number;
  /** Expected values by arc. An arc that the follower takes under no plan has the length ∞. */
  readonly length: Float64Array;
  readonly delay: Float64Array;
  /** Above every path that the follower can take. It takes none exactly when the sink's potential can reach this. */
  readonly highest: number;
  readonly canBeCutOff: boolean;
}

export function choiceOf(instance: PathInstance, threshold: number): Choice {
  const mean = meanInstance(instance);
  const [length, delay] = [mean.length[0], mean.delay[0]];
  const longest = new Follower(mean).shortest(
    0,
    delay.map(() => 1),
  );
  const finite = length.map((own, arc) => (own < Infinity ? own + (delay[arc] < Infinity ? delay[arc] : 0) : 0));
  const anyPath = finite
    .sort()
    .slice(-(instance.graph.nodeCount - 1))
    .reduce((sum, own) => sum + own, 0);
  const highest = 1.01 * Math.min(longest, anyPath) || 1;
  return {
    instance,
    threshold,
    needed: threshold * (1 - LENGTH_TOLERANCE),
    length: detours(mean)(length).map((walk, arc) => (walk < highest ? length[arc] : Infinity)),
    delay: delay.map((added) => Math.min(added, 2 * highest)),
    highest,
    canBeCutOff: longest === Infinity,
  };
}

/** The columns x at their cost, and the follower's dual on expected lengths. Its rows are the first. */
export function dualDraft({ instance, length, delay, highest }: Choice): Potentials & { draft: ModelDraft } {
  const draft = new ModelDraft();
  draft.planColumns(instance.network, firstIndices(length.length));
  return { draft, ...addPotentials(draft, instance, length, delay, highest) };
}

/** Adds z by scenario, of which enough must be 1, and returns their columns. */
export function addIndicators(draft: ModelDraft, { mass, totalMass, budget }: PathInstance): number[] {
  const columns = Array.from(mass, () => draft.column(0, 0, 1, true));
  draft.row(
    columns.map((column, scenario) => [column, mass[scenario]]),
    totalMass - budget,
  );
  return columns;
}
