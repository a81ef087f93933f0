/** The same programs through SCS, an independent first-order solver. */
import { createRequire } from "node:module";
import type { ConvexProgram } from "@chancery/convex";
import type { SparseMatrix } from "@chancery/core";
import { matrixRow, SparseMatrixBuilder } from "@chancery/core/internal";
import { transpose } from "../src/algebra/vectors.js";

const scs = await createRequire(import.meta.url)("scs-solver")();

export interface ScsAnswer {
  readonly solved: boolean;
  readonly x: Float64Array;
  readonly objective: number;
  readonly iterations: number;
}

/** For programs without quadratic rows. */
export function solveWithScs(
  { cost, quadratic, lower, upper, rows, cones }: ConvexProgram,
  tolerance = 1e-9,
): ScsAnswer {
  const count = cost.length;
  const matrix = new SparseMatrixBuilder();
  const rhs: number[] = [];
  const addLine = ({ indices, values }: ReturnType<typeof matrixRow>, sign: number, side: number) => {
    if (!Number.isFinite(side)) return;
    matrix.endRow({ indices, values: Array.from(values, (value) => sign * value) });
    rhs.push(sign * side);
  };
  const intervals = [
    ...Array.from(lower, (from, j) => ({ line: { indices: [j], values: [1] }, from, to: upper[j] })),
    ...(rows
      ? Array.from(rows.lower, (from, i) => ({ line: matrixRow(rows.matrix, i), from, to: rows.upper[i] }))
      : []),
  ];
  for (const { line, from, to } of intervals) if (from === to) addLine(line, 1, to);
  const equalities = rhs.length;
  for (const { line, from, to } of intervals.filter(({ from, to }) => from < to)) {
    addLine(line, -1, from);
    addLine(line, 1, to);
  }
  const inequalities = rhs.length - equalities;
  for (let line = 0; cones && line < cones.offsets.length; line++)
    addLine(matrixRow(cones.matrix, line), -1, -cones.offsets[line]);
  const triangle = new SparseMatrixBuilder();
  for (let j = 0; j < count; j++) {
    for (let k = quadratic?.starts[j] ?? 0; quadratic && k < (quadratic.starts[j + 1] ?? 0); k++) {
      if (quadratic.indices[k] <= j) triangle.add(quadratic.indices[k], quadratic.values[k]);
    }
    triangle.endRow();
  }
  const named = (name: string, { starts, indices, values }: SparseMatrix) => ({
    [`${name}_p`]: Array.from(starts),
    [`${name}_i`]: Array.from(indices),
    [`${name}_x`]: Array.from(values),
  });
  const settings = new scs.ScsSettings();
  scs.setDefaultSettings(settings);
  Object.assign(settings, { epsAbs: tolerance, epsRel: tolerance, verbose: 0, maxIters: 20_000 });
  const data = {
    m: rhs.length,
    n: count,
    b: rhs,
    c: Array.from(cost),
    ...named("A", transpose(matrix.build(), count)),
    ...(quadratic?.values.length ? named("P", triangle.build()) : {}),
  };
  const sizes = Array.from(cones?.sizes ?? []);
  const { x, info, status, statusVal } = scs.solve(
    data,
    { z: equalities, l: inequalities, q: sizes, qsize: sizes.length },
    settings,
  );
  return { solved: (statusVal ?? status) === 1, x: Float64Array.from(x), objective: info.pobj, iterations: info.iter };
}
