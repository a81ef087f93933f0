/**
 * The level formulation (Luedtke, Ahmed and Nemhauser, 2010): a binary y_jl for each level above the quantile, falling
 * in l, with v_j = q_j + Σ (step to level l)·y_jl, and y + γ_s ≥ 1 at the level of each demand of outcome s.
 * An earlier point is excluded by one clause, with no big-M and for any real data.
 */
import type { Backend } from "@chancery/lp";
import { PointModel, type PointQuery, type Term } from "./point-model.js";

export function levelModel(backend: Backend, query: PointQuery): PointModel {
  const { law, earlier } = query;
  const { mass, budget } = law.outcomes;
  const model = new PointModel(backend, query, law.quantiles, () => false);
  model.addRow(model.massTerms(mass.keys()), -Infinity, budget);
  const reaches = law.levels.map((levels, row) => {
    const columns = Array.from(levels.subarray(1), () => model.addColumn(1, true));
    model.addRow(
      [[row, 1], ...columns.map((column, step): Term => [column, levels[step] - levels[step + 1]])],
      levels[0],
      levels[0],
    );
    for (let step = 1; step < columns.length; step++)
      model.addRow(
        [
          [columns[step - 1], 1],
          [columns[step], -1],
        ],
        0,
      );
    return new Map(columns.map((column, step) => [levels[step + 1], column]));
  });
  reaches.forEach((columnAt, row) => {
    for (const outcome of mass.keys()) {
      const column = columnAt.get(law.demand(outcome, row));
      if (column !== undefined)
        model.addRow(
          [
            [column, 1],
            [model.failure(outcome), 1],
          ],
          1,
        );
    }
  });
  for (const point of earlier) {
    const columns = reaches.flatMap((columnAt, row) => columnAt.get(point[row]) ?? []);
    model.addRow(
      columns.map((column) => [column, 1]),
      -Infinity,
      columns.length - 1,
    );
  }
  return model;
}
