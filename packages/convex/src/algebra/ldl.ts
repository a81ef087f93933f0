/**
 * L·D·Lᵀ of a symmetric quasi-definite matrix, which exists in every order of the pivots and has their signs fixed in
 * advance (Vanderbei, 1995). The first columns of L are sparse and computed left-looking; the last form a full block.
 */
import type { SparseMatrix } from "@chancery/core";
import { orderByMinimumDegree } from "./minimum-degree.js";
import { PANEL_WIDTH, Panel } from "./panel.js";
import { entryCount, lineCount, MatrixWriter } from "./vectors.js";

/** A pivot this small beside the terms that formed it is rounding, and is replaced by the larger share of them. */
const LOST_PIVOT = 4e-16;
const NEW_PIVOT = 1e-13;
/** A column goes through the panel when it has entries in this share of the full block's lines. */
const PANEL_SHARE = 0.4;

export class Ldl {
  /** The first line whose pivot had to be replaced in the last factorisation, or −1. */
  firstLostPivot = -1;
  private readonly size: number;
  private readonly order: Int32Array;
  private readonly sparseCount: number;
  private readonly stride: number;
  /** The sparse columns, by place in the order. `blockStarts` is where each reaches the lines of the full block. */
  private readonly starts: Int32Array;
  private readonly blockStarts: Int32Array;
  private readonly lines: Int32Array;
  /** The sparse columns, then the full block line by line. */
  private readonly values: Float64Array;
  private readonly block: Float64Array;
  /** Where each entry of the matrix goes in `values`. */
  private readonly slots: Int32Array;
  private readonly pivots: Float64Array;
  /** The sum of the absolute values of the terms of each pivot. */
  private readonly pivotSizes: Float64Array;
  private readonly work: Float64Array;
  private readonly panel: Panel;

  /** `offDiagonal` names each pair once. Its values may change between factorisations, its pattern may not. */
  constructor(
    private readonly offDiagonal: SparseMatrix,
    private readonly signs: Int8Array,
  ) {
    const { order, patterns } = orderByMinimumDegree(offDiagonal);
    const size = lineCount(offDiagonal);
    const places = new Int32Array(size);
    for (let place = 0; place < size; place++) places[order[place]] = place;
    this.size = size;
    this.order = order;
    this.sparseCount = patterns.length;
    this.stride = 4 * Math.ceil((size - patterns.length) / 4);
    this.starts = new Int32Array(patterns.length + 1);
    for (let j = 0; j < patterns.length; j++) this.starts[j + 1] = this.starts[j] + patterns[j].length;
    this.lines = new Int32Array(this.starts[patterns.length]);
    this.blockStarts = new Int32Array(patterns.length);
    patterns.forEach((pattern, j) => {
      for (let k = 0; k < pattern.length; k++) this.lines[this.starts[j] + k] = places[pattern[k]];
      this.lines.subarray(this.starts[j], this.starts[j + 1]).sort();
      this.blockStarts[j] = this.positionIn(j, patterns.length);
    });
    this.values = new Float64Array(this.lines.length + this.stride ** 2);
    this.block = this.values.subarray(this.lines.length);
    this.slots = this.findSlots(places);
    this.pivots = new Float64Array(size);
    this.pivotSizes = new Float64Array(size);
    this.work = new Float64Array(size);
    this.panel = new Panel(this.stride);
  }

  factor(diagonal: Float64Array): void {
    const { values, slots, size, order, sparseCount, stride } = this;
    const given = this.offDiagonal.values;
    values.fill(0);
    for (let k = 0; k < slots.length; k++) values[slots[k]] = given[k];
    for (let j = 0; j < size; j++) {
      const entry = diagonal[order[j]];
      this.pivots[j] = entry;
      this.pivotSizes[j] = Math.abs(entry);
      if (j >= sparseCount) this.block[(j - sparseCount) * (stride + 1)] = entry;
    }
    this.firstLostPivot = -1;
    this.factorSparseColumns();
    this.updateBlock();
    this.factorBlock();
  }

  /** Overwrites the right-hand side with the solution. */
  solve(vector: Float64Array): void {
    const { size, order, sparseCount, stride, starts, lines, values, block, pivots, work } = this;
    for (let j = 0; j < size; j++) work[j] = vector[order[j]];
    for (let j = 0; j < sparseCount; j++) {
      const entry = work[j];
      if (entry !== 0) for (let k = starts[j], end = starts[j + 1]; k < end; k++) work[lines[k]] -= values[k] * entry;
    }
    for (let i = sparseCount; i < size; i++) {
      let total = work[i];
      for (let j = sparseCount, at = (i - sparseCount) * stride; j < i; j++, at++) total -= block[at] * work[j];
      work[i] = total;
    }
    for (let j = 0; j < size; j++) work[j] /= pivots[j];
    for (let i = size - 1; i >= sparseCount; i--) {
      const entry = work[i];
      for (let j = sparseCount, at = (i - sparseCount) * stride; j < i; j++, at++) work[j] -= block[at] * entry;
    }
    for (let j = sparseCount - 1; j >= 0; j--) {
      let total = work[j];
      for (let k = starts[j], end = starts[j + 1]; k < end; k++) total -= values[k] * work[lines[k]];
      work[j] = total;
    }
    for (let j = 0; j < size; j++) vector[order[j]] = work[j];
  }

  /** √D·Lᵀ of a positive definite matrix, in the matrix's own numbering. */
  squareRoot(): SparseMatrix {
    const { size, order, sparseCount, stride, starts, lines, values, block } = this;
    const writer = new MatrixWriter(size + values.length);
    for (let j = 0; j < size; j++) {
      const root = Math.sqrt(this.pivots[j]);
      writer.add(order[j], root);
      if (j < sparseCount)
        for (let k = starts[j]; k < starts[j + 1]; k++) writer.add(order[lines[k]], root * values[k]);
      else
        for (let i = j + 1; i < size; i++)
          writer.add(order[i], root * block[(i - sparseCount) * stride + j - sparseCount]);
      writer.endLine();
    }
    return writer.build();
  }

  /** The position of the first entry of a sparse column at or below `line`. */
  private positionIn(column: number, line: number): number {
    let low = this.starts[column];
    let high = this.starts[column + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.lines[middle] < line) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private findSlots(places: Int32Array): Int32Array {
    const { offDiagonal, sparseCount, stride } = this;
    const slots = new Int32Array(entryCount(offDiagonal));
    for (let row = 0; row < this.size; row++) {
      for (let k = offDiagonal.starts[row]; k < offDiagonal.starts[row + 1]; k++) {
        const column = Math.min(places[row], places[offDiagonal.indices[k]]);
        const line = Math.max(places[row], places[offDiagonal.indices[k]]);
        if (column < sparseCount) slots[k] = this.positionIn(column, line);
        else slots[k] = this.lines.length + (line - sparseCount) * stride + column - sparseCount;
      }
    }
    return slots;
  }

  private acceptPivot(place: number, computed: number): number {
    const sign = this.signs[this.order[place]];
    const lost = !(sign * computed > LOST_PIVOT * this.pivotSizes[place]);
    if (lost && this.firstLostPivot < 0) this.firstLostPivot = this.order[place];
    this.pivots[place] = lost ? sign * Math.max(NEW_PIVOT * this.pivotSizes[place], Math.abs(computed)) : computed;
    return this.pivots[place];
  }

  private factorSparseColumns(): void {
    const { sparseCount, starts, blockStarts, lines, values, pivots, pivotSizes, work } = this;
    // Each finished column waits in a list for the next sparse column that it updates.
    const waiting = new Int32Array(sparseCount).fill(-1);
    const nextInList = new Int32Array(sparseCount);
    const cursors = new Int32Array(sparseCount);
    const wait = (column: number, position: number): void => {
      if (position >= blockStarts[column]) return;
      cursors[column] = position;
      nextInList[column] = waiting[lines[position]];
      waiting[lines[position]] = column;
    };
    for (let j = 0; j < sparseCount; j++) {
      const end = starts[j + 1];
      for (let k = starts[j]; k < end; k++) work[lines[k]] = values[k];
      work[j] = pivots[j];
      for (let column = waiting[j], next = -1; column >= 0; column = next) {
        next = nextInList[column];
        const first = cursors[column];
        const factor = values[first] * pivots[column];
        for (let k = first, last = starts[column + 1]; k < last; k++) work[lines[k]] -= factor * values[k];
        wait(column, first + 1);
      }
      const inverse = 1 / this.acceptPivot(j, work[j]);
      for (let k = starts[j]; k < end; k++) {
        const entry = work[lines[k]];
        values[k] = entry * inverse;
        pivotSizes[lines[k]] += Math.abs(entry * values[k]);
      }
      wait(j, starts[j]);
    }
  }

  /** Takes the sparse columns' share of L·D·Lᵀ from the full block. */
  private updateBlock(): void {
    const { sparseCount, stride, starts, blockStarts, lines, values, block, panel } = this;
    const { plain, weighted } = panel;
    let width = 0;
    for (let j = 0; j < sparseCount; j++) {
      const first = blockStarts[j];
      const end = starts[j + 1];
      const pivot = this.pivots[j];
      if (end - first <= Math.max(4, PANEL_SHARE * stride)) {
        for (let k = first; k < end; k++) {
          const factor = values[k] * pivot;
          const base = (lines[k] - sparseCount) * stride - sparseCount;
          for (let other = first; other <= k; other++) block[base + lines[other]] -= factor * values[other];
        }
        continue;
      }
      if (width === 0) panel.clear();
      for (let k = first; k < end; k++) {
        const at = (lines[k] - sparseCount) * PANEL_WIDTH + width;
        plain[at] = values[k];
        weighted[at] = values[k] * pivot;
      }
      width = (width + 1) % PANEL_WIDTH;
      if (width === 0) panel.subtractFrom(block, 0, PANEL_WIDTH);
    }
    if (width > 0) panel.subtractFrom(block, 0, width);
  }

  private factorBlock(): void {
    const { sparseCount, stride, block, pivots, pivotSizes, panel } = this;
    const { plain, weighted } = panel;
    const count = this.size - sparseCount;
    for (let first = 0; first < count; first += PANEL_WIDTH) {
      const width = Math.min(PANEL_WIDTH, count - first);
      for (let i = first; i < count; i++) {
        const line = i * PANEL_WIDTH;
        for (let j = 0, last = Math.min(width - 1, i - first); j <= last; j++) {
          const other = (first + j) * PANEL_WIDTH;
          let entry = block[i * stride + first + j];
          for (let k = 0; k < j; k++) entry -= weighted[line + k] * plain[other + k];
          if (first + j === i) {
            this.acceptPivot(sparseCount + i, entry);
            continue;
          }
          const multiplier = entry / pivots[sparseCount + first + j];
          weighted[line + j] = entry;
          plain[line + j] = multiplier;
          block[i * stride + first + j] = multiplier;
          pivotSizes[sparseCount + i] += Math.abs(entry * multiplier);
        }
      }
      if (first + width < count) panel.subtractFrom(block, first + width, width);
    }
  }
}
