/**
 * The evaluation kernel: g_sj(x) = a_sj·x − b_sj for the rows of a block, at one point for many scenarios.
 * Work that depends on the point alone is done once in `moveTo`, which also drops the variables that are zero.
 */
import type { ChanceBlock } from "./chance-block.js";
import { rowActivity } from "./sparse.js";
import { rowTolerance } from "./tolerances.js";

export class Evaluator {
  /** Row j at the point is constants[j] + Σ factors[k] · line[slots[k]], for k from starts[j] up to starts[j + 1]. */
  private readonly constants: Float64Array;
  private readonly starts: Int32Array;
  private readonly slots: Int32Array;
  private readonly factors: Float64Array;
  /** The row that attained the last `worstExcess`. */
  worstRow = 0;

  constructor(readonly block: ChanceBlock) {
    const capacity = block.layout.randomSlots.length + block.rowCount;
    this.constants = new Float64Array(block.rowCount);
    this.starts = new Int32Array(block.rowCount + 1);
    this.slots = new Int32Array(capacity);
    this.factors = new Float64Array(capacity);
  }

  /** Sets the point. Along a ray, right-hand sides count as 0, so that `excess` is the row's rate of growth. */
  moveTo(x: ArrayLike<number>, isRay = false): this {
    const { fixed, signs, randomStarts, randomColumns, randomSlots, rhsSlots, rhsShifts } = this.block.layout;
    let used = 0;
    for (let row = 0; row < signs.length; row++) {
      this.constants[row] = rowActivity(fixed, row, x) - (isRay ? 0 : rhsShifts[row]);
      for (let k = randomStarts[row]; k < randomStarts[row + 1]; k++) {
        const value = x[randomColumns[k]];
        if (value === 0) continue;
        this.slots[used] = randomSlots[k];
        this.factors[used++] = signs[row] * value;
      }
      if (rhsSlots[row] >= 0 && !isRay) {
        this.slots[used] = rhsSlots[row];
        this.factors[used++] = -signs[row];
      }
      this.starts[row + 1] = used;
    }
    return this;
  }

  /** g_sj at the point: positive when the row is exceeded. */
  excess(scenario: number, row: number): number {
    const { slots, factors } = this;
    const table = this.block.table;
    const line = this.block.lineStarts[scenario];
    let total = this.constants[row];
    for (let k = this.starts[row], end = this.starts[row + 1]; k < end; k++) {
      total += factors[k] * table[line + slots[k]];
    }
    return total;
  }

  /** max_j rowScales[j] · g_sj, or −∞ without rows. */
  worstExcess(scenario: number, rowScales?: Float64Array): number {
    let worst = -Infinity;
    for (let row = 0, rowCount = this.block.rowCount; row < rowCount; row++) {
      const excess = rowScales ? rowScales[row] * this.excess(scenario, row) : this.excess(scenario, row);
      if (excess > worst) {
        worst = excess;
        this.worstRow = row;
      }
    }
    return worst;
  }

  /** `worstExcess` of every scenario. */
  worstExcesses(
    rowScales?: Float64Array,
    out: Float64Array = new Float64Array(this.block.scenarioCount),
  ): Float64Array {
    for (let scenario = 0; scenario < out.length; scenario++) out[scenario] = this.worstExcess(scenario, rowScales);
    return out;
  }

  /** Whether a row is exceeded by more than its tolerance. An overflow to NaN fails too. */
  rowFails(scenario: number, row: number): boolean {
    const excess = this.excess(scenario, row);
    return !(excess <= 0 || excess <= rowTolerance(this.block.rhs(scenario, row)));
  }

  fails(scenario: number): boolean {
    for (let row = 0, rowCount = this.block.rowCount; row < rowCount; row++) {
      if (this.rowFails(scenario, row)) return true;
    }
    return false;
  }

  /** The mass of the scenarios that fail. The count ends early once it is above `enough`. */
  failedMass(enough = Infinity): number {
    const { mass, scenarioCount } = this.block;
    let total = 0;
    for (let scenario = 0; scenario < scenarioCount && total <= enough; scenario++) {
      if (this.fails(scenario)) total += mass[scenario];
    }
    return total;
  }

  /**
   * One over each row's standard deviation at the point, which makes rows in different units comparable.
   * It is estimated on at most `sampleSize` evenly spaced scenarios. A row that hardly varies here takes its size.
   */
  inverseDeviations(sampleSize = 1000): Float64Array {
    const { block } = this;
    const step = Math.ceil(block.scenarioCount / sampleSize);
    return this.constants.map((_, row) => {
      const origin = this.excess(0, row);
      let mass = 0;
      let sum = 0;
      let squares = 0;
      for (let scenario = 0; scenario < block.scenarioCount; scenario += step) {
        const shifted = this.excess(scenario, row) - origin;
        mass += block.mass[scenario];
        sum += block.mass[scenario] * shifted;
        squares += block.mass[scenario] * shifted * shifted;
      }
      const deviation = Math.sqrt(squares / mass - (sum / mass) ** 2);
      const size = Math.max(1, Math.abs(block.rhs(0, row)));
      return 1 / (deviation > 1e-6 * size ? deviation : 1e-3 * size);
    });
  }
}
