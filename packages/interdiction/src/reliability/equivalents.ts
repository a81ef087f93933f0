/**
 * The deterministic equivalents of Towle and Luedtke (2018): (4), after Pan and Morton (2008), with a reliability π for
 * each node and scenario, and (8), with one for each node and destination. With u the reliability without sensors,
 *   π_tail ≥ pass · π_head − (pass − interdicted) · u_head · x,   π_tail ≥ interdicted · π_head,   π_destination = 1.
 * The columns hold π / u, so that an unlikely path does not vanish in the solver's tolerances.
 */
import type { Run } from "@chancery/core/internal";
import { solveMip, solveRelaxation } from "../network/mip.js";
import { ModelDraft } from "../network/model.js";
import { roundWithinBudget } from "../network/rounding.js";
import { type Destination, type Journey, objectiveScale, type ReliabilityInstance } from "./instance.js";
import type { ReliabilityOptions } from "./options.js";

export function solveEquivalent(
  run: Run,
  instance: ReliabilityInstance,
  compact: boolean,
  options: ReliabilityOptions,
): void {
  const { backend, relax } = options;
  const scale = objectiveScale(instance);
  const draft = new ModelDraft();
  draft.planColumns(instance.network, instance.sensors, instance.budget);
  for (const destination of instance.destinations) {
    const groups = compact ? [destination.journeys] : destination.journeys.map((journey) => [journey]);
    for (const journeys of groups)
      if (journeys.length > 0) addReliabilities(draft, instance, destination, journeys, scale);
    if (run.finished) return;
  }
  if (!relax) {
    solveMip(run, draft, { backend, scale });
    return;
  }
  const x = draft.withModel(backend, (model) => solveRelaxation(run, model, scale));
  if (x) run.offer(roundWithinBudget(x, instance.costs, instance.budget));
}

function addReliabilities(
  draft: ModelDraft,
  { graph, pass, passInterdicted, columnOf }: ReliabilityInstance,
  { node: target, closed, unguarded }: Destination,
  journeys: readonly Journey[],
  scale: number,
): void {
  const columns = Array.from(unguarded, (reliability, node) =>
    reliability > 0 ? draft.column(0, Number(node === target), 1) : -1,
  );
  for (const { origin, probability } of journeys)
    draft.columns.cost[columns[origin]] = scale * probability * unguarded[origin];
  const unusable = new Set(closed);
  for (let arc = 0; arc < graph.arcCount; arc++) {
    const [tail, head] = [graph.tail[arc], graph.head[arc]];
    if (tail === target || tail === head || columns[tail] < 0 || columns[head] < 0 || unusable.has(arc)) continue;
    const [open, guarded] = [pass[arc], passInterdicted[arc]].map(
      (value) => (value * unguarded[head]) / unguarded[tail],
    );
    const sensor = columnOf[arc] < 0 ? [] : [[columnOf[arc], open - guarded] as const];
    draft.row([[columns[tail], 1], [columns[head], -open], ...sensor], 0);
    if (sensor.length > 0 && guarded > 0)
      draft.row(
        [
          [columns[tail], 1],
          [columns[head], -guarded],
        ],
        0,
      );
  }
}
