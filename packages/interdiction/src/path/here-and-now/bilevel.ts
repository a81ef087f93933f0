/**
 * Model (17) of Song and Shen (2016): the follower's path y is a unit flow whose expected length equals the sink's
 * potential, and w = x·y by McCormick's rows. Unlike there y is binary, since a blend of tied paths is no path.
 */
import type { Run } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import { solveMip } from "../../network/mip.js";
import type { Term } from "../../network/model.js";
import { addIndicators, type Choice, dualDraft } from "./choice.js";

export function bilevelForm(run: Run, choice: Choice, backend: Backend): void {
  const { instance, length, delay, highest, threshold, needed } = choice;
  const { graph, source, sink } = instance;
  const { draft, columns, rows } = dualDraft(choice);
  const arcs = [...rows.keys()]
    .filter((arc) => rows[arc] >= 0)
    .map((arc) => ({ arc, taken: draft.column(0, 0, 1, true), hit: draft.column(0, 0, 1) }));
  // A further arc from source to sink stands for being cut off.
  const cutOff = draft.column(0, 0, Number(choice.canBeCutOff), true);
  const balances = Array.from({ length: graph.nodeCount }, (): Term[] => []);
  balances[source].push([cutOff, 1]);
  for (const { arc, taken, hit } of arcs) {
    balances[graph.tail[arc]].push([taken, 1]);
    balances[graph.head[arc]].push([taken, -1]);
    draft.row(
      [
        [taken, 1],
        [hit, -1],
      ],
      0,
    );
    draft.row(
      [
        [arc, 1],
        [hit, -1],
      ],
      0,
    );
    draft.row(
      [
        [hit, 1],
        [arc, -1],
        [taken, -1],
      ],
      -1,
    );
  }
  balances.forEach((terms, node) => {
    if (node !== sink && terms.length > 0) draft.row(terms, Number(node === source), Number(node === source));
  });
  const lengthTerms = (own: Float64Array, added: Float64Array, unit: number, cap: number): Term[] => [
    ...arcs.flatMap(({ arc, taken, hit }): Term[] => [
      [taken, Math.min(cap, own[arc] / unit)],
      [hit, Math.min(cap, added[arc] / unit)],
    ]),
    [cutOff, 1],
  ];
  draft.row([...lengthTerms(length, delay, highest, Infinity), [columns[sink], -1]], 0, 0);
  addIndicators(draft, instance).forEach((met, scenario) => {
    draft.row(
      [...lengthTerms(instance.length[scenario], instance.delay[scenario], threshold, 1), [met, -needed / threshold]],
      0,
    );
  });
  solveMip(run, draft, { backend });
}
