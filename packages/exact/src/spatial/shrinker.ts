/**
 * Shrinks a cell around its points that matter. A smaller polytope gives smaller M and decides more scenarios, those
 * give deeper cuts, and the cuts a smaller polytope.
 */
import type { Reduction } from "../tightening/reduction.js";
import { CountingCuts } from "./counting-cuts.js";
import { Ranges } from "./ranges.js";
import { type Cell, Region } from "./region.js";

/** Rounds go on while each closes this share of the gap between the bound and the level. */
const ROUND_GAIN = 0.25;
const MOST_ROUNDS = 20;
/** The same for the cuts within a round. */
const CUT_GAIN = 0.01;
const MOST_CUT_ROUNDS = 12;

/** The work of one call, after which it makes do with estimates. */
const LEAST_WORK = 1e8;
const WORK_PER_ROW = 1e4;

interface ShrinkOptions {
  readonly onBound?: (bound: number) => void;
  readonly gain?: number;
}

export class Shrinker {
  readonly region: Region;
  readonly ranges: Ranges;
  readonly cuts: CountingCuts;

  /** Once `shouldStop` is true it must stay so. */
  constructor(
    reduction: Reduction,
    anchor: Float64Array,
    private readonly shouldStop: () => boolean,
  ) {
    this.region = new Region(reduction, anchor);
    this.ranges = new Ranges(this.region, shouldStop);
    this.cuts = new CountingCuts(this.region, this.ranges);
  }

  /** Leaves the shrunk cell in the region, or returns false if it has no point below the level. */
  shrink(cell: Cell, level: number, { onBound, gain = ROUND_GAIN }: ShrinkOptions = {}): boolean {
    const { region, ranges } = this;
    region.allow(LEAST_WORK + WORK_PER_ROW * cell.live.length);
    if (!region.load(cell, level)) return false;
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const before = region.bound;
      if (!ranges.tightenBox() || !ranges.findThresholds() || !this.cutRounds()) return false;
      onBound?.(region.bound);
      if (!ranges.lowerLimits() || !this.cutRounds()) return false;
      onBound?.(region.bound);
      if (!this.gained(before, gain) || region.tired || this.shouldStop()) break;
    }
    return ranges.tightenBox();
  }

  private cutRounds(): boolean {
    const { region, cuts } = this;
    if (this.shouldStop()) return true;
    cuts.addQuantileCuts();
    if (!region.solve()) return false;
    for (let round = 0; round < MOST_CUT_ROUNDS && !this.shouldStop(); round++) {
      const before = region.bound;
      if (cuts.separate(region.x) + region.addTangents(region.x) === 0) break;
      if (!region.solve()) return false;
      if (round > 1 && !this.gained(before, CUT_GAIN)) break;
    }
    return true;
  }

  private gained(before: number, share: number): boolean {
    const { bound, level } = this.region;
    return bound - before > share * (level < Infinity ? level - before : Math.abs(before));
  }
}
