/** Finds probabilistic set covering in a linear problem: binaries, costs ≥ 0, and chance rows Σ x ≥ 0 or 1. */

import { firstIndices, matrixRow, type Program, type Run, SparseMatrixBuilder } from "@chancery/core/internal";
import type { Backend } from "@chancery/lp";
import { setBit, wordsFor } from "../common/bits.js";
import type { SetCoveringProblem } from "../problem.js";
import { searchSetCovering } from "./solve.js";

/** The same problem on the same columns, with the fixed rows as side constraints; nothing if it is of another shape. */
export function asSetCovering(program: Program): SetCoveringProblem | undefined {
  const { problem, names, cost, lower, upper, integer, blocks, fixedRows } = program;
  if (blocks.length !== 1 || program.quadratic || program.cones.length > 0 || program.fillDerived) return undefined;
  if (!cost.every((value, column) => value >= 0 && integer[column] && lower[column] === 0 && upper[column] === 1))
    return undefined;
  const [block] = blocks;
  const { rowCount: width, scenarioCount: count, layout } = block;
  // A block's rows read g ≤ 0, so a covering row has coefficients −1.
  if (layout.randomColumns.length > 0 || !layout.fixed.values.every((value) => value === -1)) return undefined;
  const words = wordsFor(width);
  const bits = new Uint32Array(count * words);
  for (let scenario = 0; scenario < count; scenario++) {
    for (let row = 0; row < width; row++) {
      const rhs = block.rhs(scenario, row);
      if (rhs === -1) setBit(bits, scenario * words, row);
      else if (!(rhs >= 0)) return undefined;
    }
  }
  const coverage = new SparseMatrixBuilder();
  for (let row = 0; row < width; row++) {
    for (const column of Array.from(matrixRow(layout.fixed, row).indices)) coverage.add(column, 1);
    coverage.endRow();
  }
  return {
    kind: "set-covering",
    sets: { names, costs: cost },
    constraints: fixedRows,
    items: Array.from(layout.sourceRows, (row) => problem.rows.names[row]),
    coverage: coverage.build(),
    demand: [{ items: firstIndices(width), count, width, bits, weights: block.mass }],
    risk: block.risk,
  };
}

/**
 * Takes a `LinearRun`. If its problem is one of set covering, searches it to the end or the limit and returns true;
 * points and bounds go to the run, and through its own judge. Otherwise it does nothing and returns false.
 */
export function searchAsSetCovering(run: Run & { readonly program: Program; readonly backend: Backend }): boolean {
  const problem = asSetCovering(run.program);
  if (problem) searchSetCovering({ run, backend: run.backend }, problem);
  return problem !== undefined;
}
