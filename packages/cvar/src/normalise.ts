import { UnsupportedError } from "@chancery/core";
import { blockRowName, ChanceBlock, firstIndices, type Program } from "@chancery/core/internal";

/**
 * The same chance constraints with each scenario's row divided by the size of its right-hand side, so that a covering
 * row reads a·x ≥ 1. That changes no feasible point, but it does change the CVaR approximation.
 */
export function withUnitRightHandSides(program: Program): Program {
  return { ...program, blocks: program.blocks.map((block) => (block.hard ? block : normalise(program, block))) };
}

function normalise(program: Program, block: ChanceBlock): ChanceBlock {
  const { layout, rowCount, scenarioCount } = block;
  const { fixed, randomStarts, randomColumns } = layout;
  const columns = Array.from({ length: rowCount }, (_, row) => [
    ...fixed.indices.subarray(fixed.starts[row], fixed.starts[row + 1]),
    ...randomColumns.subarray(randomStarts[row], randomStarts[row + 1]),
  ]);
  const starts = new Int32Array(rowCount + 1);
  for (let row = 0; row < rowCount; row++) starts[row + 1] = starts[row] + columns[row].length;
  const width = starts[rowCount] + rowCount;
  const table = new Float64Array(scenarioCount * width);
  const dense = new Float64Array(program.variableCount);
  for (let scenario = 0; scenario < scenarioCount; scenario++) {
    for (let row = 0; row < rowCount; row++) {
      const rhs = block.rhs(scenario, row);
      if (rhs === 0) {
        throw new UnsupportedError(
          `row "${blockRowName(program, block, row)}" has a right-hand side of 0 in scenario ${scenario + 1}, so it cannot be normalised`,
          "Leave normalise off",
        );
      }
      block.addFixedPart(dense, row, 1 / Math.abs(rhs));
      block.addRandomPart(dense, scenario, row, 1 / Math.abs(rhs));
      columns[row].forEach((column, k) => {
        table[scenario * width + starts[row] + k] = dense[column];
        dense[column] = 0;
      });
      table[scenario * width + starts[rowCount] + row] = Math.sign(rhs);
    }
  }
  const normalised = {
    sourceRows: layout.sourceRows,
    signs: new Float64Array(rowCount).fill(1),
    fixed: { starts: new Int32Array(rowCount + 1), indices: new Int32Array(0), values: new Float64Array(0) },
    randomStarts: starts,
    randomColumns: Int32Array.from(columns.flat()),
    randomSlots: firstIndices(starts[rowCount]),
    rhsSlots: firstIndices(rowCount).map((row) => starts[rowCount] + row),
    rhsShifts: new Float64Array(rowCount),
  };
  const lineStarts = firstIndices(scenarioCount).map((scenario) => scenario * width);
  return new ChanceBlock(block.name, block.risk, normalised, table, lineStarts, block);
}
