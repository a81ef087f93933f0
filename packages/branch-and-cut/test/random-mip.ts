import { Clock, SparseMatrixBuilder, sparsify } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import { type Cut, costStep, type Formulation, Incumbent, type Plugin, Search, type Settings } from "../src/index.js";

export type Random = (low: number, high: number) => number;

/** Whole numbers from `low` to `high`. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (low, high) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return low + ((state >>> 4) % (high - low + 1));
  };
}

export interface DenseRow {
  values: number[];
  upper: number;
}

/** Integer columns, then perhaps one continuous column of positive cost that the rows push up. */
export interface Mip {
  cost: number[];
  lower: number[];
  upper: number[];
  integer: number[];
  rows: DenseRow[];
  hidden: DenseRow[];
  /** Adds ½·curvature·x² for each of the first columns. */
  curvature?: number[];
}

export function randomMip(seed: number): Mip {
  const random = seeded(seed);
  const general = random(0, 2) === 0;
  const count = general ? random(2, 5) : random(4, 10);
  const list = (make: (column: number) => number) => Array.from({ length: count }, (_, column) => make(column));
  const lower = list(() => (general ? random(-2, 0) : 0));
  const upper = list((column) => (general ? lower[column] + random(1, 4) : 1));
  const unit = [1, 3, 0.25, Math.SQRT2][random(0, 3)];
  const cost = list(() => unit * random(-20, 6));
  const integer = list(() => 1);
  const mixed = random(0, 2) === 0;
  const tight = random(0, 5) === 0;
  const row = (): DenseRow => {
    const values = list(() => (random(0, 4) ? random(-4, 12) : 0));
    const middle = values.reduce((sum, value, column) => sum + (value * (lower[column] + upper[column])) / 2, 0);
    return {
      values: mixed ? [...values, -random(0, 2)] : values,
      upper: Math.floor(middle) - random(-2, tight ? 22 : 4),
    };
  };
  const rows = Array.from({ length: random(0, 3) }, row);
  const hidden = Array.from({ length: random(0, 12) }, row);
  if (!mixed) return { cost, lower, upper, integer, rows, hidden };
  return { cost: [...cost, 2.3], lower: [...lower, 0], upper: [...upper, 6], integer: [...integer, 0], rows, hidden };
}

export const activity = (values: number[], x: ArrayLike<number>) => values.reduce((sum, a, j) => sum + a * x[j], 0);

export function costOf(mip: Mip, x: ArrayLike<number>): number {
  const inBounds = mip.cost.every(
    (_, j) => x[j] >= mip.lower[j] - 1e-6 && x[j] <= mip.upper[j] + 1e-6 && (!mip.integer[j] || x[j] % 1 === 0),
  );
  const holds = (row: DenseRow) => activity(row.values, x) <= row.upper + 1e-6;
  if (!(inBounds && mip.rows.every(holds) && mip.hidden.every(holds))) return Infinity;
  return (mip.curvature ?? []).reduce((sum, q, j) => sum + (q * x[j] ** 2) / 2, activity(mip.cost, x));
}

export function enumerate(mip: Mip): number {
  const x = [...mip.lower];
  const visit = (column: number): number => {
    if (column === x.length) return costOf(mip, x);
    if (!mip.integer[column]) {
      x[column] = 0;
      const needs = [...mip.rows, ...mip.hidden]
        .filter((row) => row.values[column] < 0)
        .map((row) => (row.upper - activity(row.values, x)) / row.values[column]);
      x[column] = Math.max(0, ...needs);
      return costOf(mip, x);
    }
    let best = Infinity;
    for (let value = mip.lower[column]; value <= mip.upper[column]; value++) {
      x[column] = value;
      best = Math.min(best, visit(column + 1));
    }
    return best;
  };
  return visit(0);
}

export const cutOf = ({ values, upper }: DenseRow): Cut => ({ ...sparsify(values), upper });

export function modelOf(backend: Backend, mip: Mip, model = backend.createModel()) {
  model.addColumns({ cost: mip.cost, lower: mip.lower, upper: mip.upper });
  const matrix = new SparseMatrixBuilder();
  for (const row of mip.rows) matrix.endRow(sparsify(row.values));
  model.addRows({
    matrix: matrix.build(),
    lower: mip.rows.map(() => -Infinity),
    upper: mip.rows.map((row) => row.upper),
  });
  return model;
}

/** A search whose keeper records every bound it is told. */
export function searchOf(
  backend: Backend,
  mip: Mip,
  plugins: Plugin[],
  { gap = 0, clock = new Clock(Infinity), ...settings }: Partial<Settings> & { gap?: number; clock?: Clock } = {},
  extra: Partial<Formulation> = {},
) {
  const model = extra.model ?? modelOf(backend, mip);
  const keeper = new Incumbent((x) => costOf(mip, x), { gap });
  const formulation = { model, columns: mip, plugins, objectiveStep: costStep(mip), ...extra };
  return { model, keeper, search: new Search(formulation, { keeper, clock, ...settings }) };
}
