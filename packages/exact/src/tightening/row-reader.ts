import { type ChanceBlock, matrixRow } from "@chancery/core/internal";
import type { Halfspace } from "./knapsack.js";

interface Buffer {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  rhs: number;
}

/** Writes out rows of a block without allocating. A row has the same columns in every scenario, so zeros stay in. */
export class RowReader {
  private readonly buffers: Buffer[];

  constructor(readonly block: ChanceBlock) {
    const { fixed, randomStarts, randomColumns } = block.layout;
    this.buffers = Array.from({ length: block.rowCount }, (_, row) => {
      const shared = matrixRow(fixed, row);
      const random = randomColumns.subarray(randomStarts[row], randomStarts[row + 1]);
      const indices = new Int32Array(random.length + shared.indices.length);
      const values = new Float64Array(indices.length);
      indices.set(random);
      indices.set(shared.indices, random.length);
      values.set(shared.values, random.length);
      return { indices, values, rhs: 0 };
    });
  }

  columns(row: number): Int32Array {
    return this.buffers[row].indices;
  }

  /** The answer holds until the same row is read for another scenario. */
  read(scenario: number, row: number): Halfspace {
    const { block } = this;
    const { randomStarts, randomSlots, signs } = block.layout;
    const buffer = this.buffers[row];
    const line = block.lineStarts[scenario];
    const first = randomStarts[row];
    for (let k = first, end = randomStarts[row + 1]; k < end; k++) {
      buffer.values[k - first] = signs[row] * block.table[line + randomSlots[k]];
    }
    buffer.rhs = block.rhs(scenario, row);
    return buffer;
  }
}
