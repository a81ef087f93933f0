import type { SparseVector } from "@chancery/core";
import type { Program } from "@chancery/core/internal";
import type { Reduction } from "../tightening/reduction.js";

/** Beyond these sizes dense arithmetic is no longer cheap. */
const MOST_VARIABLES = 600;
const MOST_SURE_ROWS = 200;
const MOST_ENTRIES = 3e7;

/** One row of a block, through all its scenarios. */
export interface Family {
  readonly block: number;
  readonly row: number;
  /** Its rows end here, and begin where the last family's end. */
  readonly end: number;
}

/** Whether a program is small enough in x for `DenseRows`. */
export function fitsDense({ variableCount, blocks, fixedRows }: Program): boolean {
  const rowCount = blocks.reduce((sum, block) => sum + block.rowCount * block.scenarioCount, 0);
  const sharedRows = blocks.flatMap((block) =>
    [...block.layout.signs.keys()].filter((row) => !block.hasRandomCoefficients(row)),
  );
  const sureRows = sharedRows.length + [...fixedRows.lower, ...fixedRows.upper].filter(Number.isFinite).length;
  const small =
    variableCount <= MOST_VARIABLES && sureRows <= MOST_SURE_ROWS && variableCount * rowCount <= MOST_ENTRIES;
  return small && variableCount > 0;
}

/** The live rows of a reduction, written out in full, family by family. Scenarios are numbered through all blocks. */
export class DenseRows {
  readonly size: number;
  readonly count: number;
  readonly terms: Float64Array;
  readonly rhs: Float64Array;
  readonly scenarioOf: Int32Array;
  readonly families: Family[] = [];
  /** By block, the number of its first scenario; then the number of all. */
  readonly firstScenarios: number[] = [0];
  readonly blockOf: Int32Array;
  readonly mass: Float64Array;

  constructor({ program, blocks }: Reduction) {
    const { firstScenarios } = this;
    const live: number[] = [];
    for (const [index, reduced] of blocks.entries()) {
      const { rowCount, scenarioCount } = reduced.block;
      for (let row = 0; row < rowCount; row++) {
        for (let scenario = 0; scenario < scenarioCount; scenario++) {
          if (reduced.isLive(scenario, row)) live.push(firstScenarios[index] + scenario);
        }
        this.families.push({ block: index, row, end: live.length });
      }
      firstScenarios.push(firstScenarios[index] + scenarioCount);
    }
    this.size = program.variableCount;
    this.count = live.length;
    this.scenarioOf = Int32Array.from(live);
    this.terms = new Float64Array(this.count * this.size);
    this.rhs = new Float64Array(this.count);
    this.blockOf = new Int32Array(firstScenarios[blocks.length]);
    this.mass = new Float64Array(this.blockOf.length);
    for (const [index, { block }] of blocks.entries()) {
      this.blockOf.fill(index, firstScenarios[index]);
      this.mass.set(block.mass, firstScenarios[index]);
    }
    let at = 0;
    for (const { block, row, end } of this.families) {
      for (; at < end; at++) {
        const inequality = blocks[block].reader.read(live[at] - firstScenarios[block], row);
        scatter(inequality, this.terms, at * this.size);
        this.rhs[at] = inequality.rhs;
      }
    }
  }

  /** By how much the point exceeds a row. */
  excess(row: number, x: Float64Array): number {
    const { size, terms } = this;
    let total = -this.rhs[row];
    for (let column = 0, at = row * size; column < size; column++) total += terms[at++] * x[column];
    return total;
  }

  termsOf(row: number): Float64Array {
    return this.terms.subarray(row * this.size, (row + 1) * this.size);
  }
}

export function scatter({ indices, values }: SparseVector, dense: Float64Array, offset = 0): Float64Array {
  for (let k = 0; k < indices.length; k++) dense[offset + indices[k]] = values[k];
  return dense;
}
