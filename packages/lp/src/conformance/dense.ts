// A model in plain arrays, and proofs of statuses on it. Nothing here is shared with the adapters that it judges.
import { dot } from "@chancery/core/internal";
import type { OptimalSolution } from "../contract.js";
import { assert, assertAllClose, assertClose } from "./assert.js";

export interface Interval {
  lower: number;
  upper: number;
}

export interface DenseColumn extends Interval {
  cost: number;
  integer: boolean;
}

export interface DenseRow extends Interval {
  values: number[];
}

export interface DenseModel {
  readonly columns: DenseColumn[];
  rows: DenseRow[];
}

const TOLERANCE = 1e-6;

const isAt = (value: number, side: number): boolean =>
  Math.abs(value - side) / Math.max(1, Math.abs(side)) <= TOLERANCE;

const holds = (value: number, { lower, upper }: Interval): boolean =>
  (value >= lower || isAt(value, lower)) && (value <= upper || isAt(value, upper));

export function costOf({ columns }: DenseModel, x: ArrayLike<number>): number {
  return columns.reduce((total, { cost }, j) => total + cost * x[j], 0);
}

function combination({ columns, rows }: DenseModel, y: Float64Array): number[] {
  return columns.map((_, j) => rows.reduce((total, { values }, i) => total + y[i] * values[j], 0));
}

/** Integer columns are rounded before the rows are checked. */
export function assertFeasible(model: DenseModel, x: Float64Array, isMip: boolean): void {
  assert(x.length === model.columns.length, "a value per column");
  const point = x.map((value, j) => (isMip && model.columns[j].integer ? Math.round(value) : value));
  for (const [j, column] of model.columns.entries()) {
    assert(Math.abs(x[j] - point[j]) <= TOLERANCE && holds(point[j], column), `column ${j} to allow ${x[j]}`);
  }
  for (const [i, row] of model.rows.entries()) {
    assert(holds(dot(row.values, point), row), `row ${i} to allow ${dot(row.values, point)}`);
  }
}

/** For an LP these are the Karush-Kuhn-Tucker conditions, which prove optimality. */
export function assertOptimal(model: DenseModel, solution: OptimalSolution, isMip: boolean): void {
  const { x, objective, bound, rowActivities, rowDuals, reducedCosts } = solution;
  assertFeasible(model, x, isMip);
  assertClose(objective, costOf(model, x), "the objective");
  const activities = model.rows.map(({ values }) => dot(values, x));
  assertAllClose(rowActivities, activities, "rowActivities");
  if (isMip) {
    assert(rowDuals.length === 0 && reducedCosts.length === 0, "no duals for a MIP");
    assert(bound <= objective, "a bound no higher than the objective");
    return;
  }
  assert(bound === objective, "an LP's bound to be its objective");
  assert(rowDuals.length === model.rows.length, "a dual per row");
  const prices = combination(model, rowDuals).map((price, j) => model.columns[j].cost - price);
  assertAllClose(reducedCosts, prices, "reducedCosts");
  const complementary = (dual: number, value: number, { lower, upper }: Interval): boolean =>
    Math.abs(dual) <= TOLERANCE || isAt(value, dual > 0 ? lower : upper);
  for (const [i, row] of model.rows.entries()) {
    assert(complementary(rowDuals[i], activities[i], row), `row ${i} to bind on the side of its dual ${rowDuals[i]}`);
  }
  for (const [j, column] of model.columns.entries()) {
    assert(complementary(prices[j], x[j], column), `column ${j} to rest on the side of its reduced cost ${prices[j]}`);
  }
}

export function assertRay(model: DenseModel, ray: Float64Array): void {
  assert(ray.length === model.columns.length, "a step per column");
  assert(Math.max(...ray.map(Math.abs)) === 1, "a ray whose largest entry is ±1");
  assert(costOf(model, ray) < 0, "the cost to fall along the ray");
  const open = (slope: number, { lower, upper }: Interval): boolean =>
    Math.abs(slope) <= 1e-8 || !Number.isFinite(slope > 0 ? upper : lower);
  for (const [j, column] of model.columns.entries()) assert(open(ray[j], column), `column ${j} not to stop the ray`);
  for (const [i, row] of model.rows.entries()) assert(open(dot(row.values, ray), row), `row ${i} not to stop the ray`);
}

export function assertFarkas(model: DenseModel, y: Float64Array): void {
  assert(y.length === model.rows.length, "a multiplier per row");
  const needed = model.rows.reduce((sum, row, i) => sum + (y[i] && y[i] * (y[i] > 0 ? row.lower : row.upper)), 0);
  const most = combination(model, y).reduce((sum, value, j) => {
    const side = value > 0 ? model.columns[j].upper : model.columns[j].lower;
    return Math.abs(value) <= 1e-8 && !Number.isFinite(side) ? sum : sum + value * side;
  }, 0);
  assert(most < needed, `a Farkas ray, but the columns reach ${most} and the rows need ${needed}`);
}
