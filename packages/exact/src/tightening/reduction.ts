/**
 * What is known about the points that matter: those that are feasible and cost at most `level`. They lie in a box and
 * satisfy some cuts, each row of each scenario is exceeded by at most its M, and some scenarios surely hold or fail.
 */
import {
  type ChanceBlock,
  costAt,
  dot,
  firstIndices,
  matrixRow,
  type Program,
  rowActivity,
  rowTolerance,
  sparsify,
  upperQuantile,
} from "@chancery/core/internal";
import type { Box, Halfspace } from "./knapsack.js";
import { RowReader } from "./row-reader.js";

export const OPEN = 0;
/** The scenario holds at every point that matters. */
export const KEPT = 1;
/** The scenario fails at every point that matters, or has no mass. */
export const FAILED = 2;

export class BlockReduction {
  readonly fate: Uint8Array;
  /** The mass that may still fail. */
  budget: number;
  readonly reader: RowReader;
  /** The rows with random coefficients, and the others. */
  readonly varyingRows: Int32Array;
  readonly sharedRows: Int32Array;
  /** For a shared row, the right-hand side that it meets whichever scenarios fail. */
  readonly quantiles: Float64Array;
  private readonly positions: Int32Array;
  private readonly limits: Float64Array;
  private readonly screened: Uint8Array;
  private readonly keys: Float64Array;
  private readonly scratch: Int32Array;

  constructor(readonly block: ChanceBlock) {
    const rows = firstIndices(block.rowCount);
    this.fate = Uint8Array.from(block.mass, (mass) => (mass === 0 ? FAILED : mass > block.budget ? KEPT : OPEN));
    this.budget = block.budget;
    this.reader = new RowReader(block);
    this.varyingRows = rows.filter((row) => block.hasRandomCoefficients(row));
    this.sharedRows = rows.filter((row) => !block.hasRandomCoefficients(row));
    this.positions = new Int32Array(block.rowCount).fill(-1);
    for (const [position, row] of this.varyingRows.entries()) this.positions[row] = position;
    this.limits = new Float64Array(block.scenarioCount * this.varyingRows.length).fill(Infinity);
    this.screened = new Uint8Array(this.limits.length);
    this.keys = new Float64Array(block.scenarioCount);
    this.scratch = firstIndices(block.scenarioCount);
    this.quantiles = new Float64Array(block.rowCount).fill(Infinity);
    this.updateQuantiles();
  }

  /** M: no point that matters exceeds the row by more. At or below 0 the row is hard, which is not to say redundant. */
  limit(scenario: number, row: number): number {
    const position = this.positions[row];
    const limit =
      position < 0
        ? this.quantiles[row] - this.block.rhs(scenario, row)
        : this.limits[scenario * this.varyingRows.length + position];
    return this.fate[scenario] === KEPT ? Math.min(limit, 0) : limit;
  }

  /** Whether a model needs the row: it can hold, and does not follow from the box, the cuts and the level. */
  isLive(scenario: number, row: number): boolean {
    if (this.fate[scenario] === FAILED) return false;
    const position = this.positions[row];
    if (position < 0) return this.block.rhs(scenario, row) < this.quantiles[row];
    return !this.screened[scenario * this.varyingRows.length + position];
  }

  /** Whether the row is live and may be exceeded, so that it needs an indicator. */
  isSoft(scenario: number, row: number): boolean {
    return this.isLive(scenario, row) && this.limit(scenario, row) > negligible(this.block.rhs(scenario, row));
  }

  /** For a varying row. With `screens`, the limit rests on nothing but the box, the fixed rows, cuts and level. */
  lowerLimit(scenario: number, row: number, limit: number, screens = false): void {
    const at = scenario * this.varyingRows.length + this.positions[row];
    if (limit < this.limits[at]) this.limits[at] = limit;
    if (screens && limit <= negligible(this.block.rhs(scenario, row))) this.screened[at] = 1;
  }

  /** Records that an open scenario fails. Call `updateQuantiles` after a batch of these. */
  fail(scenario: number): void {
    this.fate[scenario] = FAILED;
    this.budget -= this.block.mass[scenario];
  }

  /**
   * Given for each scenario an upper bound on some quantity wherever that scenario holds, a bound that holds always:
   * of any scenarios with more mass than may fail, one holds.
   */
  boundFrom(boundIn: (scenario: number) => number): number {
    const { keys, fate, block } = this;
    let least = Infinity;
    for (let scenario = 0; scenario < keys.length; scenario++) {
      const bound = fate[scenario] === FAILED ? Infinity : boundIn(scenario);
      keys[scenario] = -bound;
      if (fate[scenario] === KEPT) least = Math.min(least, bound);
    }
    return Math.min(least, -upperQuantile(keys, block.mass, this.budget, this.scratch));
  }

  updateQuantiles(): void {
    const { block, fate } = this;
    for (let scenario = 0; scenario < fate.length; scenario++) {
      if (fate[scenario] === OPEN && block.mass[scenario] > this.budget) fate[scenario] = KEPT;
    }
    for (const row of this.sharedRows) {
      const quantile = this.boundFrom((scenario) => block.rhs(scenario, row));
      this.quantiles[row] = Math.min(this.quantiles[row], quantile);
    }
  }
}

/** An excess that is rounding, far inside the tolerance of a row. */
export function negligible(rhs: number): number {
  return 1e-4 * rowTolerance(rhs);
}

export class Reduction implements Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly blocks: readonly BlockReduction[];
  readonly cuts: Halfspace[] = [];
  /** No bound that rests on this reduction may be claimed above its level. */
  level = Infinity;
  /** Says that the cost is at most the level; for a quadratic cost, that a tangent is. */
  costRow?: Halfspace;
  private refuted = false;

  constructor(readonly program: Program) {
    this.lower = program.lower.slice();
    this.upper = program.upper.slice();
    this.blocks = program.blocks.map((block) => new BlockReduction(block));
    this.refuted = this.lower.some((bound, column) => bound > this.upper[column]);
  }

  /** Whether no point matters. */
  get empty(): boolean {
    return this.refuted || this.blocks.some(({ budget }) => budget < 0);
  }

  refute(): void {
    this.refuted = true;
  }

  /** From now on only points that cost at most `level` matter. A quadratic cost is linearised at `near`. */
  lowerLevel(level: number, near: Float64Array): void {
    if (!(level < this.level)) return;
    this.level = level;
    const gradient = costGradient(this.program, near);
    const offset = this.program.quadratic ? dot(gradient, near) - costAt(this.program, near) : 0;
    this.costRow = { ...sparsify(gradient), rhs: level + offset };
  }

  /** Narrows a variable's range, leaving room for the error of a solver. */
  narrow(column: number, lower: number, upper: number): void {
    if (lower === Infinity || upper === -Infinity) this.refute();
    if (this.refuted) return;
    const whole = this.program.integer[column];
    const low = whole ? Math.ceil(lower - rowTolerance(lower)) + 0 : lower - rowTolerance(lower) / 10;
    const high = whole ? Math.floor(upper + rowTolerance(upper)) : upper + rowTolerance(upper) / 10;
    if (Math.max(low, this.lower[column]) > Math.min(high, this.upper[column])) this.refute();
    else {
      this.lower[column] = Math.max(low, this.lower[column]);
      this.upper[column] = Math.min(high, this.upper[column]);
    }
  }

  /** Each side of each fixed row, the shared rows at their quantiles, and the cuts. */
  sureRows(): Halfspace[] {
    const { matrix, lower, upper } = this.program.fixedRows;
    const rows: Halfspace[] = [];
    for (let row = 0; row < lower.length; row++) {
      const { indices, values } = matrixRow(matrix, row);
      if (upper[row] < Infinity) rows.push({ indices, values, rhs: upper[row] });
      if (lower[row] > -Infinity)
        rows.push({ indices, values: Float64Array.from(values, (v) => -v), rhs: -lower[row] });
    }
    for (const { block, sharedRows, quantiles } of this.blocks) {
      for (const row of sharedRows) {
        if (quantiles[row] < Infinity) rows.push({ ...matrixRow(block.layout.fixed, row), rhs: quantiles[row] });
      }
    }
    return [...rows, ...this.cuts];
  }
}

export function costGradient({ cost, quadratic }: Program, x: ArrayLike<number>): Float64Array {
  const curved = quadratic ? quadratic.starts.length - 1 : 0;
  return cost.map((value, column) =>
    quadratic && column < curved ? value + rowActivity(quadratic, column, x) : value,
  );
}
