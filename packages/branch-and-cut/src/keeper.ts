import type { Limit } from "@chancery/core";
import { closingBound, DEFAULT_GAP } from "@chancery/core/internal";

/** Owns the best point and the best bound, in the units of the model's objective. A `Run` is one. */
export interface Keeper {
  /** ∞ without a point. */
  readonly bestCost: number;
  /** Only points that cost less still matter. At most `bestCost`, and it never rises. */
  readonly cutoff: number;
  /** The relative gap that `cutoff` stands for. The MIP driver passes it on. */
  readonly gap?: number;
  /** Whether the search should return now. */
  readonly finished: boolean;
  /** Checks the point, keeps a copy if it is feasible and the best so far, and says whether it was. */
  offer(x: ArrayLike<number>): boolean;
  /** No feasible point costs less than `bound`; ∞ proves infeasibility. */
  raiseBound(bound: number): void;
  /** The search stopped at its node or iteration limit. */
  stopAt(limit: Limit): void;
}

/** A keeper for a search that has no `Run`, such as a subproblem. */
export class Incumbent implements Keeper {
  readonly gap: number;
  x?: Float64Array;
  bestCost = Infinity;
  bound = -Infinity;
  limit?: Limit;
  private readonly below: number;

  /** `costOf` gives ∞ for an infeasible point. Points that cost `below` or more are of no interest. */
  constructor(
    private readonly costOf: (x: ArrayLike<number>) => number,
    { gap = DEFAULT_GAP, below = Infinity }: { readonly gap?: number; readonly below?: number } = {},
  ) {
    this.gap = gap;
    this.below = below;
  }

  get cutoff(): number {
    return this.x ? closingBound(this.bestCost, this.gap) : this.below;
  }

  get finished(): boolean {
    return this.bound >= this.cutoff;
  }

  offer(x: ArrayLike<number>): boolean {
    const cost = this.costOf(x);
    if (!(cost < Math.min(this.bestCost, this.below))) return false;
    this.x = Float64Array.from(x);
    this.bestCost = cost;
    return true;
  }

  raiseBound(bound: number): void {
    this.bound = Math.max(this.bound, bound);
  }

  stopAt(limit: Limit): void {
    this.limit = limit;
  }
}
