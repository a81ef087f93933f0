/**
 * The min-max knapsack models of Lejeune and Noyan (2010): v ≥ d_s (1 − γ_s) with Σ mass_s γ_s within the risk, on
 * scenarios or on bundles. Its outer approximation (21) to (29) lets γ be continuous on a set T₀, which a binary w
 * opens at the price of its least mass. Demands are measured from a base that is 0 unless some are negative.
 */
import type { Backend } from "@chancery/lp";
import { PointModel, type PointQuery, type Term } from "./point-model.js";

export interface Relaxation {
  /** T₀. */
  readonly relaxed: ReadonlySet<number>;
  /** Outcomes that are held for good, by the bounds `floor`. */
  readonly fixed: ReadonlySet<number>;
  readonly floor: Float64Array;
  /** Use (32) to (35) on T₀. */
  readonly inequalities: boolean;
}

export function knapsackModel(backend: Backend, query: PointQuery, relaxation?: Relaxation): PointModel {
  const { law } = query;
  const { mass, budget } = law.outcomes;
  const base = law.levels.map((_, row) => mass.reduce((least, _mass, s) => Math.min(least, law.demand(s, row)), 0));
  const floor = relaxation?.floor ?? (law.outcomes === law.block ? Float64Array.from(base) : law.quantiles);
  const model = new PointModel(backend, query, floor, (outcome) => !relaxation?.relaxed.has(outcome));
  const open = [...mass.keys()].filter((outcome) => !relaxation?.fixed.has(outcome));
  for (const outcome of open) {
    if (relaxation?.inequalities && relaxation.relaxed.has(outcome)) addShortfall(model, outcome);
    else {
      base.forEach((least, row) => {
        const demand = law.demand(outcome, row);
        if (demand > floor[row])
          model.addRow(
            [
              [row, 1],
              [model.failure(outcome), demand - least],
            ],
            demand,
          );
      });
    }
  }
  const spent = model.massTerms(open.filter((outcome) => !relaxation?.relaxed.has(outcome)));
  if (relaxation?.relaxed.size) {
    const opening = model.addColumn(1, true);
    model.addRow([...model.massTerms(relaxation.relaxed), [opening, -budget]], -Infinity, 0);
    spent.push([opening, [...relaxation.relaxed].reduce((least, outcome) => Math.min(least, mass[outcome]), Infinity)]);
  }
  model.addRow(spent, -Infinity, budget);
  for (const point of query.earlier) exclude(model, point);
  return model;
}

/** v + η ≥ d with c γ ≤ η ≤ D γ. The paper's c = 1 assumes whole demands: for D < 1 it would forbid failing. */
function addShortfall(model: PointModel, outcome: number): void {
  const { law } = model.query;
  const shortfall = model.addColumn(Infinity);
  let depth = 0;
  law.levels.forEach(([quantile], row) => {
    const demand = law.demand(outcome, row);
    depth = Math.max(depth, demand - quantile);
    if (demand > quantile)
      model.addRow(
        [
          [row, 1],
          [shortfall, 1],
        ],
        demand,
      );
  });
  model.addRow(
    [
      [shortfall, -1],
      [model.failure(outcome), depth],
    ],
    0,
  );
  model.addRow(
    [
      [shortfall, 1],
      [model.failure(outcome), -Math.min(1, depth)],
    ],
    0,
  );
}

/** Some coordinate must be at most the level below the point's. The paper's "minus 1" would skip points of real data. */
function exclude(model: PointModel, point: Float64Array): void {
  const choices = model.query.law.levels.flatMap((levels, row): Term[] => {
    const level = levels.indexOf(point[row]);
    if (level === 0) return [];
    const choice = model.addColumn(1, true);
    const top = levels[levels.length - 1];
    model.addRow(
      [
        [row, 1],
        [choice, top - levels[level - 1]],
      ],
      -Infinity,
      top,
    );
    return [[choice, 1]];
  });
  model.addRow(choices, 1);
}
