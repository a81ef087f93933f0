/** A problem's rows, scenario by scenario, read from the problem itself: no code is shared with the methods. */
import { type LinearProblem, RIGHT_HAND_SIDE, UnsupportedError } from "@chancery/core";

export interface PlainRow {
  readonly indices: readonly number[];
  readonly values: number[];
  lower: number;
  upper: number;
}

export interface RowSource {
  readonly name: string;
  readonly random: boolean;
  /** The same object every time, filled anew. */
  at(scenario: number): PlainRow;
}

export interface PlainConstraint {
  readonly name: string;
  readonly risk: number;
  readonly rows: readonly RowSource[];
}

export interface PlainProblem {
  /** Sums to 1. A problem without uncertainty has one scenario. */
  readonly probabilities: Float64Array;
  readonly chance: readonly PlainConstraint[];
  /** Rows outside all chance constraints, which hold in every scenario. */
  readonly hard: readonly RowSource[];
}

export function plainProblem(problem: LinearProblem): PlainProblem {
  if (problem.uncertainty?.laws || problem.recourse?.variables.length) {
    throw new UnsupportedError("laws and recourse have no plain model", "Give the suite its own runners and recheck");
  }
  const { count = 1, weights = new Float64Array(count).fill(1) } = problem.uncertainty?.scenarios ?? {};
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const entries = problem.rows.names.map((): number[] => []);
  for (const [entry, row] of problem.uncertainty?.entries.row.entries() ?? []) entries[row].push(entry);
  const sources = entries.map((own, row) => rowSource(problem, row, own));
  const inChance = new Set(problem.chance.flatMap(({ rows }) => [...rows]));
  return {
    probabilities: weights.map((weight) => weight / total),
    chance: problem.chance.map(({ name, risk, rows }) => ({
      name,
      risk,
      rows: Array.from(rows, (row) => sources[row]),
    })),
    hard: sources.filter((_, row) => !inChance.has(row)),
  };
}

function rowSource({ rows, uncertainty }: LinearProblem, row: number, entries: readonly number[]): RowSource {
  const { starts, indices, values } = rows.matrix;
  const columns = uncertainty?.entries.column ?? [];
  const table = uncertainty?.scenarios?.values ?? [];
  const terms = new Map<number, number>();
  for (let k = starts[row]; k < starts[row + 1]; k++) terms.set(indices[k], values[k]);
  for (const entry of entries) if (columns[entry] !== RIGHT_HAND_SIDE) terms.set(columns[entry], 0);
  const plain = {
    indices: [...terms.keys()],
    values: [...terms.values()],
    lower: rows.lower[row],
    upper: rows.upper[row],
  };
  const positions = new Map(plain.indices.map((column, position) => [column, position]));
  const slots = entries.map((entry) => positions.get(columns[entry]));
  const at = (scenario: number): PlainRow => {
    for (let k = 0; k < entries.length; k++) {
      const [slot, value] = [slots[k], table[scenario * columns.length + entries[k]]];
      if (slot !== undefined) {
        plain.values[slot] = value;
      } else {
        plain.lower = rows.lower[row] - rows.rhs[row] + value;
        plain.upper = rows.upper[row] - rows.rhs[row] + value;
      }
    }
    return plain;
  };
  return { name: rows.names[row], random: entries.length > 0, at };
}
