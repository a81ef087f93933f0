/**
 * The slack of every row of every scenario under a partial choice of binary values, with each free variable at the
 * value that suits the row best. A negative slack breaks the scenario whatever the free variables do, and the choice is
 * overdrawn once a block has lost more mass than it may. Changing a variable costs one pass over its column.
 */
import {
  ChanceBlock,
  descendingOrder,
  firstIndices,
  matrixRow,
  type Program,
  riskBudget,
  rowTolerance,
  SparseMatrixBuilder,
  selectLargest,
} from "@chancery/core/internal";
import type { Halfspace } from "../tightening/knapsack.js";
import { Reduction } from "../tightening/reduction.js";
import { RowReader } from "../tightening/row-reader.js";

export const FREE = -1;

/** Slacks are computed anew after this many changes, so rounding stays below `DRIFT` times the size of a row. */
const REFRESH = 4000;
const DRIFT = 1e-12;

/** One variable in one row, over all scenarios. A coefficient that does not vary is stored once, with a stride of 0. */
interface Entry {
  readonly row: number;
  readonly values: Float64Array;
  readonly stride: number;
  readonly positive: boolean;
  readonly negative: boolean;
}

export class BlockActivities {
  readonly reader: RowReader;
  /** At row · scenarioCount + scenario, which is called a pair. */
  readonly slack: Float64Array;
  /** By scenario, how many of its rows are broken. */
  readonly broken: Int32Array;
  readonly columns: readonly Entry[][];
  /** The slacks with every variable free, tolerances included. */
  readonly fullSlack: Float64Array;
  /** By row, one over the mean size of its coefficients. */
  private readonly scales: Float64Array;
  private verdict?: boolean;

  constructor(
    readonly block: ChanceBlock,
    variableCount: number,
  ) {
    const { scenarioCount, rowCount } = block;
    this.reader = new RowReader(block);
    this.columns = Array.from({ length: variableCount }, () => []);
    this.fullSlack = new Float64Array(rowCount * scenarioCount);
    this.scales = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) this.readRow(row);
    this.slack = this.fullSlack.slice();
    this.broken = new Int32Array(scenarioCount);
    this.reset();
  }

  get overdrawn(): boolean {
    if (this.verdict !== undefined) return this.verdict;
    const { broken } = this;
    const { mass, budget } = this.block;
    let lost = 0;
    for (let scenario = 0; scenario < broken.length; scenario++) if (broken[scenario] > 0) lost += mass[scenario];
    this.verdict = lost > budget;
    return this.verdict;
  }

  /** Frees every variable. */
  reset(): void {
    const { slack, broken } = this;
    slack.set(this.fullSlack);
    broken.fill(0);
    for (let pair = 0; pair < slack.length; pair++) if (slack[pair] < 0) broken[pair % broken.length]++;
    this.verdict = undefined;
  }

  change(column: number, from: number, to: number): void {
    const { slack, broken } = this;
    const ofPositive = Number(to === 1) - Number(from === 1);
    const ofNegative = Number(to !== 0) - Number(from !== 0);
    for (const { row, values, stride, positive, negative } of this.columns[column]) {
      if (!(positive && ofPositive !== 0) && !(negative && ofNegative !== 0)) continue;
      for (let scenario = 0, pair = row * broken.length; scenario < broken.length; scenario++, pair++) {
        const value = values[scenario * stride];
        const before = slack[pair];
        const after = before - (value >= 0 ? ofPositive : ofNegative) * value;
        slack[pair] = after;
        if (before < 0 !== after < 0) broken[scenario] += after < 0 ? 1 : -1;
      }
      this.verdict = undefined;
    }
  }

  /** The scenarios nearest to breaking, worst first, to just beyond `mass`; each with its tightest row. */
  critical(mass: number): { scenarios: Int32Array; rows: Int32Array } {
    const { slack, scales, block } = this;
    const count = block.scenarioCount;
    const keys = new Float64Array(count).fill(-Infinity);
    const tightest = new Int32Array(count);
    for (let row = 0; row < scales.length; row++) {
      for (let scenario = 0; scenario < count; scenario++) {
        const key = -slack[row * count + scenario] * scales[row];
        if (key <= keys[scenario]) continue;
        keys[scenario] = key;
        tightest[scenario] = row;
      }
    }
    const items = firstIndices(count);
    const taken = scales.length === 0 ? 0 : selectLargest(items, count, keys, block.mass, mass) + 1;
    const scenarios = descendingOrder(keys, items.slice(0, taken));
    return { scenarios, rows: scenarios.map((scenario) => tightest[scenario]) };
  }

  private readRow(row: number): void {
    const { block, fullSlack } = this;
    const { scenarioCount, table, lineStarts } = block;
    const { fixed, randomStarts, randomColumns, randomSlots, signs } = block.layout;
    const offset = row * scenarioCount;
    for (let scenario = 0; scenario < scenarioCount; scenario++) {
      const rhs = block.rhs(scenario, row);
      fullSlack[offset + scenario] = rhs + rowTolerance(rhs);
    }
    let size = 0;
    const enter = (column: number, values: Float64Array, stride: number): void => {
      let [positive, negative] = [0, 0];
      for (let scenario = 0; scenario < scenarioCount; scenario++) {
        const value = values[scenario * stride];
        if (value > 0) positive += value;
        else negative -= value;
        fullSlack[offset + scenario] += value > 0 ? DRIFT * value : -(1 + DRIFT) * value;
      }
      size += ((positive + negative) / scenarioCount) ** 2;
      this.columns[column].push({ row, values, stride, positive: positive > 0, negative: negative > 0 });
    };
    const shared = matrixRow(fixed, row);
    for (let k = 0; k < shared.indices.length; k++) enter(shared.indices[k], Float64Array.of(shared.values[k]), 0);
    for (let k = randomStarts[row]; k < randomStarts[row + 1]; k++) {
      const values = new Float64Array(scenarioCount);
      for (let s = 0; s < scenarioCount; s++) values[s] = signs[row] * table[lineStarts[s] + randomSlots[k]];
      enter(randomColumns[k], values, 1);
    }
    this.scales[row] = size > 0 ? 1 / Math.sqrt(size) : 1;
  }
}

export class Activities {
  /** 0, 1 or `FREE`. */
  readonly values: Int8Array;
  /** The fixed rows and quantile rows as a block of one scenario that must hold, then the program's blocks. */
  readonly blocks: readonly BlockActivities[];
  /** The rows of the first block. */
  readonly sureRows: readonly Halfspace[];
  /** The value that can break no row, or `FREE` for a variable with both signs. */
  readonly harmless: Int8Array;
  private changes = 0;

  constructor(readonly program: Program) {
    const count = program.variableCount;
    this.values = new Int8Array(count).fill(FREE);
    this.sureRows = new Reduction(program).sureRows();
    this.blocks = [sureBlock(this.sureRows), ...program.blocks].map((block) => new BlockActivities(block, count));
    this.harmless = this.values.map((_, column) => {
      const entries = this.blocks.flatMap(({ columns }) => columns[column]);
      if (!entries.some(({ negative }) => negative)) return 0;
      return entries.some(({ positive }) => positive) ? FREE : 1;
    });
  }

  /** A block that rules the choice out. When there is none, the judge still has the last word on a full choice. */
  get overdrawn(): BlockActivities | undefined {
    return this.blocks.find((block) => block.overdrawn);
  }

  set(column: number, value: number): void {
    const { values, blocks } = this;
    if (values[column] === value) return;
    if (++this.changes % REFRESH === 0) {
      for (const block of blocks) {
        block.reset();
        for (const [other, held] of values.entries()) block.change(other, FREE, held);
      }
    }
    for (const block of blocks) block.change(column, values[column], value);
    values[column] = value;
  }

  moveTo(values: ArrayLike<number>): this {
    for (let column = 0; column < this.values.length; column++) this.set(column, values[column]);
    return this;
  }
}

/** The choice that the bounds of the binary variables make. */
export function fixedBy(lower: ArrayLike<number>, upper: ArrayLike<number>): Int8Array {
  return Int8Array.from(lower, (bound, column) => (bound === upper[column] ? bound : FREE));
}

function sureBlock(rows: readonly Halfspace[]): ChanceBlock {
  const fixed = new SparseMatrixBuilder();
  for (const row of rows) fixed.endRow(row);
  const layout = {
    sourceRows: new Int32Array(rows.length).fill(-1),
    signs: new Float64Array(rows.length).fill(1),
    fixed: fixed.build(),
    randomStarts: new Int32Array(rows.length + 1),
    randomColumns: new Int32Array(0),
    randomSlots: new Int32Array(0),
    rhsSlots: new Int32Array(rows.length).fill(-1),
    rhsShifts: Float64Array.from(rows, ({ rhs }) => rhs),
  };
  return new ChanceBlock("sure rows", 0, layout, new Float64Array(0), Int32Array.of(0), riskBudget(0, 1));
}
