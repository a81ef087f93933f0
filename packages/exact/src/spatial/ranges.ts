/**
 * What the region's polytope P says about each variable and each live row a·x ≤ b.
 *
 * - M, the maximum of a·x − b over P. A row that cannot be exceeded is screened out (Porras, Domínguez, Morales and
 *   Pineda, 2023).
 * - A threshold h, the maximum of t = d·x over the part of P in which the row holds, where d is a direction near the rows
 *   of its family (Luedtke, 2014). Wherever t > h the scenario fails, and if that part is empty it fails throughout.
 *
 * Both are first estimated from the range of t over P and of (a − d)·x over the box. Simplex steps are spent only on the
 * rows that the cheapest point exceeds, which make the cuts, and on those that may well be screened.
 */
import { dot, rowTolerance } from "@chancery/core/internal";
import { FAILED, OPEN } from "../tightening/reduction.js";
import type { Region } from "./region.js";

/** A direction is the median, column by column, of a sample of the rows: of those exceeded, if there are enough. */
const LARGEST_SAMPLE = 64;
const LEAST_SAMPLE = 5;
/** As shares of a row's tolerance: an excess that does not count, and the margin on what is claimed to fail. */
const HARMLESS = 1e-2;
const MARGIN = 0.1;
/** A row may well be screened if its estimated M is below this share of the error of that estimate. */
const SCREENING_HOPE = 0.5;

export class Ranges {
  /** By row: M, the most slack that it can have, and its threshold. */
  readonly limits: Float64Array;
  readonly slacks: Float64Array;
  readonly thresholds: Float64Array;
  /** By family: its direction, and the range of t. */
  readonly directions: readonly Float64Array[];
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  /** By row, half the range of (a − d)·x over the box. */
  private readonly deviations: Float64Array;
  private readonly centre: Float64Array;
  private readonly radius: Float64Array;
  private readonly scratch: Float64Array;
  private readonly sample = new Float64Array(LARGEST_SAMPLE);

  /** Every method returns false if it finds the region empty. Once `shouldStop` is true, the ranges must not be used. */
  constructor(
    private readonly region: Region,
    private readonly shouldStop: () => boolean,
  ) {
    const { count, size, families } = region.rows;
    this.limits = new Float64Array(count);
    this.slacks = new Float64Array(count);
    this.thresholds = new Float64Array(count);
    this.deviations = new Float64Array(count);
    this.directions = families.map(() => new Float64Array(size));
    this.lows = new Float64Array(families.length);
    this.highs = new Float64Array(families.length);
    this.centre = new Float64Array(size);
    this.radius = new Float64Array(size);
    this.scratch = new Float64Array(size);
  }

  /** Narrows the box to the polytope, and drops the cuts that this had no use for. */
  tightenBox(): boolean {
    const { region, scratch } = this;
    const { polytope, x } = region;
    const { lower, upper } = polytope;
    polytope.age();
    if (!region.solve()) return false;
    for (let column = 0; column < polytope.size && !this.mustEnd(column); column++) {
      scratch.fill(0)[column] = 1;
      let high = x[column] < upper[column] ? polytope.maximize(scratch, 0, 1) : upper[column];
      let low = x[column] > lower[column] ? -polytope.maximize(scratch, 0, -1) : lower[column];
      if (region.program.integer[column]) [low, high] = [Math.ceil(low - 1e-6) + 0, Math.floor(high + 1e-6)];
      if (low > high) return false;
      lower[column] = Math.min(upper[column], Math.max(lower[column], low));
      upper[column] = Math.max(lower[column], Math.min(upper[column], high));
    }
    polytope.dropIdle();
    return region.solve();
  }

  /** Chooses the directions, and finds the thresholds and a first M. */
  findThresholds(): boolean {
    const { region, centre, radius } = this;
    const { polytope, starts } = region;
    for (let column = 0; column < centre.length; column++) {
      centre[column] = (polytope.lower[column] + polytope.upper[column]) / 2;
      radius[column] = (polytope.upper[column] - polytope.lower[column]) / 2;
    }
    for (const [family, direction] of this.directions.entries()) {
      if (starts[family] === starts[family + 1] || this.shouldStop()) continue;
      const rows = region.live.subarray(starts[family], starts[family + 1]);
      const exceeded = rows.filter((row) => region.rows.excess(row, region.x) > 0);
      this.setToMedian(direction, exceeded.length >= LEAST_SAMPLE ? exceeded : rows);
      this.lows[family] = -polytope.maximize(direction, 0, -1);
      this.highs[family] = polytope.focus(direction);
      if (this.lows[family] === Infinity || this.highs[family] === -Infinity) return false;
      if (!this.estimate(family, rows) || !this.sharpenThresholds(exceeded)) return false;
    }
    region.countPass();
    region.compact();
    return region.solve();
  }

  /** Lowers M, and screens. */
  lowerLimits(): boolean {
    const { region, limits, deviations } = this;
    const { polytope, live, liveCount, fate, rows, x } = region;
    for (let at = 0; at < liveCount; at++) {
      if (this.mustEnd(at)) break;
      const row = live[at];
      if (fate[rows.scenarioOf[row]] !== OPEN || deviations[row] === 0) continue;
      if (limits[row] > SCREENING_HOPE * deviations[row] && rows.excess(row, x) < -1e-3 * limits[row]) continue;
      const rhs = rows.rhs[row];
      const most = polytope.maximize(rows.terms, row * rows.size, 1, rhs) - rhs;
      if (most === -Infinity) return false;
      if (most <= HARMLESS * rowTolerance(rhs)) live[at] = -1;
      else limits[row] = Math.min(limits[row], most + MARGIN * rowTolerance(rhs));
    }
    region.countPass();
    region.compact();
    return region.solve();
  }

  private mustEnd(step: number): boolean {
    return this.region.tired || (step % 16 === 15 && this.shouldStop());
  }

  /** Screened rows are set to −1 in `live`. */
  private estimate(family: number, live: Int32Array): boolean {
    const { region, centre, radius } = this;
    const { size, terms, scenarioOf } = region.rows;
    const direction = this.directions[family];
    const middle = dot(direction, centre);
    for (let at = 0; at < live.length; at++) {
      const row = live[at];
      if (region.fate[scenarioOf[row]] === FAILED) continue;
      let central = 0;
      let spread = 0;
      let deviation = 0;
      for (let column = 0, start = row * size; column < size; column++) {
        const value = terms[start + column];
        central += value * centre[column];
        spread += Math.abs(value) * radius[column];
        deviation += Math.abs(value - direction[column]) * radius[column];
      }
      const rhs = region.rows.rhs[row];
      const shift = central - middle;
      const rounding = 1e-14 * (Math.abs(central) + spread + deviation + Math.abs(middle));
      const margin = MARGIN * rowTolerance(rhs) + rounding;
      const most = Math.min(central + spread, this.highs[family] + shift + deviation) - rhs;
      const least = Math.max(central - spread, this.lows[family] + shift - deviation) - rhs;
      if (most + rounding <= HARMLESS * rowTolerance(rhs)) live[at] = -1;
      else if (least > margin && !region.fail(scenarioOf[row])) return false;
      this.limits[row] = most + margin;
      this.slacks[row] = Math.max(0, -least);
      this.thresholds[row] = rhs - shift + deviation + margin;
      this.deviations[row] = deviation;
    }
    return true;
  }

  private sharpenThresholds(exceeded: Int32Array): boolean {
    const { region, thresholds } = this;
    const { size, terms, scenarioOf, rhs } = region.rows;
    for (let at = 0; at < exceeded.length; at++) {
      if (this.mustEnd(at)) break;
      const row = exceeded[at];
      if (region.fate[scenarioOf[row]] !== OPEN || this.deviations[row] === 0) continue;
      const margin = MARGIN * rowTolerance(rhs[row]);
      const threshold = region.polytope.maximumWith(terms, row * size, rhs[row] + margin);
      if (threshold === -Infinity && !region.fail(scenarioOf[row])) return false;
      thresholds[row] = Math.min(thresholds[row], threshold + margin);
    }
    return true;
  }

  private setToMedian(direction: Float64Array, rows: Int32Array): void {
    const { terms, size } = this.region.rows;
    const step = Math.ceil(rows.length / LARGEST_SAMPLE);
    const sample = this.sample.subarray(0, Math.ceil(rows.length / step));
    for (let column = 0; column < size; column++) {
      for (let k = 0; k < sample.length; k++) sample[k] = terms[rows[k * step] * size + column];
      direction[column] = sample.sort()[sample.length >> 1];
    }
  }
}
