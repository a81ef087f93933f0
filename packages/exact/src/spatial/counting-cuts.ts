/**
 * Cuts in x alone. Each bounds the mass that fails at x from below by a linear function, which may not exceed the budget B.
 *
 * - Quantile cuts (Luedtke, 2014): t = d·x is at most the quantile of its family's thresholds.
 * - Ramp cuts: Σ p_s g_s(x) / M_s ≤ B, over any scenarios and one row of each. They are the big-M relaxation with z
 *   projected out.
 * - Envelope cuts: give each scenario to one family. The mass of a family's scenarios with h < t is a staircase in t,
 *   and the tangents of the staircases' convex envelopes add up to at most B. They are cuts of the extended formulation.
 */
import { descendingOrder, dot, rowTolerance, selectLargest } from "@chancery/core/internal";
import { KEPT, OPEN } from "../tightening/reduction.js";
import type { Ranges } from "./ranges.js";
import type { Region } from "./region.js";

/** A cut must show this much more mass to fail than may, in mean scenarios. */
const LEAST_OVERDRAFT = 1e-3;

export class CountingCuts {
  /** By family: its rows whose thresholds t can pass, in rising order. */
  private readonly steps: Int32Array[];
  /** By scenario: the row that speaks for it, and how strongly. */
  private readonly chosen: Int32Array;
  private readonly scores: Float64Array;
  private readonly keys: Float64Array;
  private readonly masses: Float64Array;
  private readonly cut: Float64Array;
  /** By block, its first family; then the number of all. */
  private readonly firstFamilies: number[];

  constructor(
    private readonly region: Region,
    private readonly ranges: Ranges,
  ) {
    const { families, mass, count, size } = region.rows;
    this.steps = families.map(() => new Int32Array(0));
    this.chosen = new Int32Array(mass.length);
    this.scores = new Float64Array(mass.length);
    this.keys = new Float64Array(count);
    this.masses = new Float64Array(count);
    this.cut = new Float64Array(size);
    this.firstFamilies = [0];
    for (const [index, { rowCount }] of region.program.blocks.entries()) {
      this.firstFamilies.push(this.firstFamilies[index] + rowCount);
    }
  }

  /** Adds the quantile cuts. It must follow each change of the ranges, before `separate`. */
  addQuantileCuts(): void {
    const { region, keys, masses } = this;
    const { thresholds, highs, directions } = this.ranges;
    const { families, scenarioOf, mass } = region.rows;
    for (const [family, { block }] of families.entries()) {
      const rows = region.live.slice(region.starts[family], region.starts[family + 1]);
      let count = 0;
      for (const row of rows) {
        if (thresholds[row] >= highs[family]) continue;
        keys[row] = -thresholds[row];
        masses[row] = region.fate[scenarioOf[row]] === KEPT ? Infinity : mass[scenarioOf[row]];
        rows[count++] = row;
      }
      const passed = selectLargest(rows, count, keys, masses, region.budgets[block]);
      if (passed < count) {
        highs[family] = thresholds[rows[passed]];
        region.addCut(directions[family], highs[family]);
      }
      this.steps[family] = descendingOrder(keys, rows.subarray(0, passed));
    }
  }

  /** Adds hard rows, ramp cuts and envelope cuts that the point violates, and returns their number. */
  separate(x: Float64Array): number {
    let added = 0;
    for (let block = 0; block < this.region.budgets.length; block++) {
      added += this.addRampCut(block, x) + this.addEnvelopeCut(block, x);
    }
    this.region.countPass();
    return added;
  }

  private addRampCut(block: number, x: Float64Array): number {
    const { region, chosen, scores, cut } = this;
    const { rows, live, starts, fate } = region;
    const { limits } = this.ranges;
    const [first, end] = [rows.firstScenarios[block], rows.firstScenarios[block + 1]];
    scores.fill(0, first, end);
    let added = 0;
    for (let family = this.firstFamilies[block]; family < this.firstFamilies[block + 1]; family++) {
      let hardest = -1;
      let worst = 0;
      for (let at = starts[family]; at < starts[family + 1]; at++) {
        const row = live[at];
        const excess = rows.excess(row, x);
        if (excess <= 0) continue;
        const scenario = rows.scenarioOf[row];
        if (fate[scenario] === OPEN) {
          if (excess <= scores[scenario] * limits[row]) continue;
          scores[scenario] = excess / limits[row];
          chosen[scenario] = row;
        } else if (excess > worst && excess > rowTolerance(rows.rhs[row]) / 2) [hardest, worst] = [row, excess];
      }
      if (hardest < 0) continue;
      region.addCut(rows.termsOf(hardest), rows.rhs[hardest], 1);
      added++;
    }
    let failing = 0;
    for (let scenario = first; scenario < end; scenario++) failing += rows.mass[scenario] * scores[scenario];
    if (failing <= region.budgets[block] + LEAST_OVERDRAFT) return added;
    cut.fill(0);
    let rhs = region.budgets[block];
    for (let scenario = first; scenario < end; scenario++) {
      if (scores[scenario] === 0) continue;
      const row = chosen[scenario];
      const weight = rows.mass[scenario] / limits[row];
      for (let column = 0; column < cut.length; column++) cut[column] += weight * rows.terms[row * cut.length + column];
      rhs += weight * rows.rhs[row];
    }
    region.addCut(cut, rhs);
    return added + 1;
  }

  private addEnvelopeCut(block: number, x: Float64Array): number {
    const { region, chosen, scores, cut, steps } = this;
    const { directions, thresholds, highs } = this.ranges;
    const { scenarioOf, firstScenarios } = region.rows;
    const [first, end] = [this.firstFamilies[block], this.firstFamilies[block + 1]];
    if (end - first < 2) return 0;
    scores.fill(-Infinity, firstScenarios[block], firstScenarios[block + 1]);
    chosen.fill(-1, firstScenarios[block], firstScenarios[block + 1]);
    for (let family = first; family < end; family++) {
      const value = dot(directions[family], x);
      for (const row of steps[family]) {
        if (thresholds[row] >= highs[family]) break;
        const score = (value - thresholds[row]) / (highs[family] - thresholds[row]);
        if (score <= scores[scenarioOf[row]]) continue;
        scores[scenarioOf[row]] = score;
        chosen[scenarioOf[row]] = row;
      }
    }
    cut.fill(0);
    let rhs = region.budgets[block];
    for (let family = first; family < end; family++) {
      const { slope, intercept } = this.envelopeTangent(family, dot(directions[family], x));
      for (let column = 0; column < cut.length; column++) cut[column] += slope * directions[family][column];
      rhs -= intercept;
    }
    if (dot(cut, x) <= rhs + LEAST_OVERDRAFT) return 0;
    region.addCut(cut, rhs);
    return 1;
  }

  /** The piece at `value` of the lower hull of the staircase's corners, by a monotone chain. */
  private envelopeTangent(family: number, value: number): { slope: number; intercept: number } {
    const { thresholds, lows, highs } = this.ranges;
    const { scenarioOf, mass } = this.region.rows;
    const places: number[] = [];
    const heights: number[] = [];
    const addCorner = (place: number, height: number): void => {
      let last = places.length - 1;
      if (last >= 0 && place <= places[last]) return;
      for (; last > 0; last--) {
        const rise = (heights[last] - heights[last - 1]) * (place - places[last]);
        if (rise < (height - heights[last]) * (places[last] - places[last - 1])) break;
      }
      places.length = heights.length = last + 1;
      places.push(place);
      heights.push(height);
    };
    let height = 0;
    for (const row of this.steps[family]) {
      if (this.chosen[scenarioOf[row]] !== row) continue;
      addCorner(Math.max(thresholds[row], lows[family]), height);
      height += mass[scenarioOf[row]];
    }
    addCorner(highs[family], height);
    if (places.length < 2 || value <= places[0]) return { slope: 0, intercept: 0 };
    let piece = 0;
    while (piece + 2 < places.length && places[piece + 1] < value) piece++;
    const slope = (heights[piece + 1] - heights[piece]) / (places[piece + 1] - places[piece]);
    return { slope, intercept: heights[piece] - slope * places[piece] };
  }
}
