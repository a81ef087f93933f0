import {
  type LinearProblem,
  type Relation,
  RIGHT_HAND_SIDE,
  type Scenarios,
  type Sense,
  type SparseMatrix,
} from "@chancery/core";
import { SparseMatrixBuilder } from "@chancery/core/internal";

export interface RowPlan {
  readonly name: string;
  readonly columns: ArrayLike<number>;
  /** The same number for every column, or a random entry for each. */
  readonly coefficients: number | "random";
  readonly relation: Relation;
  readonly rhs: number | "random";
}

export interface ModelPlan {
  readonly name: string;
  readonly sense: Sense;
  /** All variables are at least 0. */
  readonly variables: { readonly names: readonly string[]; readonly upper?: number; readonly integer?: boolean };
  readonly objective: { readonly name: string; readonly linear: ArrayLike<number>; readonly quadratic?: SparseMatrix };
  readonly rows: readonly RowPlan[];
  readonly risk: number;
  /** A line holds the random entries row after row, coefficients before the right-hand side. It is not copied. */
  readonly scenarios: Scenarios;
}

/** A problem whose random rows form one chance constraint. The model holds each random entry at its mean. */
export function assemble({ name, sense, variables, objective, rows, risk, scenarios }: ModelPlan): LinearProblem {
  const means = entryMeans(scenarios);
  const entries = { row: new Int32Array(means.length), column: new Int32Array(means.length) };
  let entryCount = 0;
  const modelValue = (planned: number | "random", row: number, column: number): number => {
    if (planned !== "random") return planned;
    entries.row[entryCount] = row;
    entries.column[entryCount] = column;
    return means[entryCount++];
  };
  const matrix = new SparseMatrixBuilder();
  const rhs = Float64Array.from(rows, ({ columns, coefficients, rhs: planned }, row) => {
    for (let k = 0; k < columns.length; k++) matrix.add(columns[k], modelValue(coefficients, row, columns[k]));
    matrix.endRow();
    return modelValue(planned, row, RIGHT_HAND_SIDE);
  });
  const { names, upper = Infinity, integer = false } = variables;
  return {
    kind: "linear",
    name,
    sense,
    variables: {
      names,
      lower: new Float64Array(names.length),
      upper: new Float64Array(names.length).fill(upper),
      integer: new Uint8Array(names.length).fill(Number(integer)),
    },
    objective: { ...objective, constant: 0, linear: Float64Array.from(objective.linear) },
    rows: {
      names: rows.map((row) => row.name),
      matrix: matrix.build(),
      lower: rhs.map((side, row) => (rows[row].relation === "<=" ? -Infinity : side)),
      upper: rhs.map((side, row) => (rows[row].relation === ">=" ? Infinity : side)),
      rhs,
    },
    chance: [{ name: "joint", risk, rows: Int32Array.from(new Set(entries.row)) }],
    uncertainty: { entries, scenarios },
  };
}

/** The expected value of each random entry. */
export function entryMeans({ count, values, weights }: Scenarios): Float64Array {
  const width = values.length / count;
  const sums = new Float64Array(width);
  let total = 0;
  for (let s = 0; s < count; s++) {
    const weight = weights ? weights[s] : 1;
    total += weight;
    for (let entry = 0; entry < width; entry++) sums[entry] += weight * values[s * width + entry];
  }
  return sums.map((sum) => sum / total);
}

/** `stem_1`, `stem_2`, … */
export function numbered(stem: string, count: number): string[] {
  return Array.from({ length: count }, (_, position) => `${stem}_${position + 1}`);
}
