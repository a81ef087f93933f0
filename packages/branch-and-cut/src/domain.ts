import { InternalError } from "@chancery/core";
import type { Model } from "@chancery/lp";

/** A bound of an integer column this close to a whole number is that number. */
const WHOLE = 1e-6;
/** Relative differences between bounds of a continuous column that are only rounding. */
const ROUNDING = 1e-9;

/** The column bounds of the current node, with a trail to undo them. The model hears only of net changes. */
export class Domain {
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly globalLower: number[] = [];
  readonly globalUpper: number[] = [];
  readonly integer: boolean[] = [];
  readonly integerColumns: number[] = [];
  /** Rises with every change. */
  version = 0;
  private readonly modelLower: number[] = [];
  private readonly modelUpper: number[] = [];
  /** Triples of a column and the bounds it had. */
  private readonly trail: number[] = [];
  private readonly touched: number[] = [];
  private readonly isTouched: boolean[] = [];
  private crossed = 0;

  get columnCount(): number {
    return this.lower.length;
  }

  get empty(): boolean {
    return this.crossed > 0;
  }

  /** A place on the trail, for `undo` and `changesSince`. */
  get mark(): number {
    return this.trail.length;
  }

  /** Registers a column that has these bounds in the model. */
  addColumn(lower: number, upper: number, integer: boolean): number {
    const column = this.columnCount;
    for (const bounds of [this.lower, this.globalLower, this.modelLower]) bounds.push(lower);
    for (const bounds of [this.upper, this.globalUpper, this.modelUpper]) bounds.push(upper);
    this.integer.push(integer);
    this.isTouched.push(false);
    if (lower > upper) this.crossed++;
    if (integer) {
      this.integerColumns.push(column);
      this.tightenGlobally(column, lower, upper);
    }
    return column;
  }

  tighten(column: number, lower: number, upper: number): boolean {
    this.check(column, lower, upper);
    const oldLower = this.lower[column];
    const oldUpper = this.upper[column];
    const newLower = this.raised(column, lower, oldLower, oldUpper);
    const newUpper = 0 - this.raised(column, -upper, -oldUpper, -newLower);
    if (newLower === oldLower && newUpper === oldUpper) return false;
    this.trail.push(column, oldLower, oldUpper);
    this.set(column, newLower, newUpper);
    return true;
  }

  tightenGlobally(column: number, lower: number, upper: number): boolean {
    this.check(column, lower, upper);
    const oldLower = this.globalLower[column];
    const oldUpper = this.globalUpper[column];
    const newLower = this.raised(column, lower, oldLower, oldUpper);
    const newUpper = 0 - this.raised(column, -upper, -oldUpper, -newLower);
    if (newLower === oldLower && newUpper === oldUpper) return false;
    this.globalLower[column] = newLower;
    this.globalUpper[column] = newUpper;
    this.set(column, this.lower[column], this.upper[column]);
    return true;
  }

  undo(mark: number): void {
    const { trail } = this;
    for (let k = trail.length - 3; k >= mark; k -= 3) this.set(trail[k], trail[k + 1], trail[k + 2]);
    trail.length = mark;
  }

  /** Triples of a column and its present bounds. */
  changesSince(mark: number): number[] {
    const changes = this.trail.slice(mark);
    for (let k = 0; k < changes.length; k += 3) {
      changes[k + 1] = this.lower[changes[k]];
      changes[k + 2] = this.upper[changes[k]];
    }
    return changes;
  }

  /** Whether a bound that the model has not yet seen cuts the point off. */
  excludes(x: Float64Array): boolean {
    for (const column of this.touched) {
      const { lower, upper } = this;
      if (lower[column] > this.modelLower[column] && x[column] < lower[column] - WHOLE) return true;
      if (upper[column] < this.modelUpper[column] && x[column] > upper[column] + WHOLE) return true;
    }
    return false;
  }

  writeTo(model: Model): void {
    for (const column of this.touched) {
      this.isTouched[column] = false;
      const lower = this.lower[column];
      const upper = this.upper[column];
      if (lower === this.modelLower[column] && upper === this.modelUpper[column]) continue;
      this.modelLower[column] = lower;
      this.modelUpper[column] = upper;
      model.setColumnBounds(column, lower, upper);
    }
    this.touched.length = 0;
  }

  /** The lower bound after `wanted` is imposed. Upper bounds come through here negated. */
  private raised(column: number, wanted: number, lower: number, upper: number): number {
    if (this.integer[column]) return Math.max(lower, Math.ceil(wanted - WHOLE) + 0);
    if (!Number.isFinite(wanted)) return Math.max(lower, wanted);
    const rounding = ROUNDING * Math.max(1, Math.abs(wanted));
    if (wanted <= lower + rounding) return lower;
    return wanted > upper && wanted <= upper + rounding ? upper : wanted;
  }

  private set(column: number, lower: number, upper: number): void {
    if (this.lower[column] > this.upper[column]) this.crossed--;
    this.lower[column] = Math.max(lower, this.globalLower[column]);
    this.upper[column] = Math.min(upper, this.globalUpper[column]);
    if (this.lower[column] > this.upper[column]) this.crossed++;
    this.version++;
    if (this.isTouched[column]) return;
    this.isTouched[column] = true;
    this.touched.push(column);
  }

  private check(column: number, lower: number, upper: number): void {
    if (this.lower[column] !== undefined && lower < Infinity && upper > -Infinity) return;
    throw new InternalError(`column ${column} of ${this.columnCount} cannot take the bounds [${lower}, ${upper}]`);
  }
}
