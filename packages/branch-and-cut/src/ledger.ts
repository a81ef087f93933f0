/**
 * The account of what the search has left behind. A feasible point lies in an open node, in a node written off here
 * with its bound, or costs at least the horizon; the least of the three is the search's bound.
 */
import type { Keeper } from "./keeper.js";

export class Ledger {
  /** The best point that came with a value for every column. */
  bestPoint?: Float64Array;
  /** Why the node with the least bound was given up. */
  reason?: string;
  private discarded = Infinity;
  private abandoned = Infinity;
  private leastHorizon = Infinity;

  constructor(
    readonly keeper: Keeper,
    private readonly step: number,
    private readonly cutoffFree: boolean,
  ) {}

  /** A node whose bound reaches this is closed. */
  get threshold(): number {
    const { cutoff } = this.keeper;
    if (this.step === 0 || cutoff === Infinity) return cutoff;
    const steps = Math.ceil(cutoff / this.step) - 1;
    return Math.min(cutoff, (steps + 2 * stepNoise(steps)) * this.step);
  }

  /** Points that cost this much may be excluded without a record. */
  get horizon(): number {
    const { bestCost } = this.keeper;
    const exact = this.cutoffFree && this.step === 0 && bestCost < Infinity;
    this.leastHorizon = Math.min(this.leastHorizon, exact ? bestCost : this.threshold);
    return this.leastHorizon;
  }

  /** Writes off a node whose bound has reached the threshold. */
  discard(bound: number): void {
    this.discarded = Math.min(this.discarded, bound);
  }

  /** Writes off a node that may still hold better points. */
  abandon(bound: number, reason: string): void {
    if (bound >= this.abandoned) return;
    this.abandoned = bound;
    this.reason = reason;
  }

  /** For a new tree, which covers the abandoned nodes again. */
  reopen(): void {
    this.abandoned = Infinity;
    this.reason = undefined;
  }

  /** The bound on all feasible points, given that of the open nodes. */
  bound(open: number): number {
    const least = Math.min(open, this.discarded, this.abandoned, this.horizon);
    return Math.min(this.roundUp(least), this.keeper.bestCost);
  }

  roundUp(bound: number): number {
    if (this.step === 0 || !Number.isFinite(bound)) return bound;
    const steps = bound / this.step;
    return Math.max(bound, Math.ceil(steps - stepNoise(steps)) * this.step + 0);
  }
}

/** How far, in steps, an LP value may lie above the truth. */
function stepNoise(steps: number): number {
  return 1e-4 + 1e-7 * Math.abs(steps);
}
