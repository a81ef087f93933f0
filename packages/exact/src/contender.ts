import type { Keeper } from "@chancery/branch-and-cut";
import type { LinearRun } from "@chancery/scenario-lp/internal";

/** A search that can be run in slices. Its work is counted, not timed, in units of about one multiplication. */
export abstract class Contender {
  /** The bound that it has proven by itself. */
  bound = -Infinity;
  nodes = 0;
  abstract readonly work: number;
  private sliceEnd = 0;
  private running?: Iterator<void>;

  constructor(protected readonly run: LinearRun) {}

  /** Goes on for about so much work, and says whether there is more to do. */
  advance(work: number): boolean {
    this.sliceEnd = this.work + work;
    this.running ??= this.steps();
    return !this.run.finished && !this.running.next().done;
  }

  /** Runs to the end, or for about so much work, and closes. */
  complete(work = Infinity): void {
    this.advance(work);
    this.run.details.nodes = this.nodes;
    this.close();
  }

  abstract close(): void;

  /** Yields when the slice is `spent`. */
  protected abstract steps(): Generator<void>;

  protected get spent(): boolean {
    return this.work >= this.sliceEnd;
  }

  protected raiseBound(bound: number): void {
    this.bound = Math.max(this.bound, bound);
    this.run.raiseBound(bound);
  }

  /**
   * The run, for a tree that sees only the points below `level`, and of these perhaps only a part: no other costs less
   * than `elsewhere`. With `halts`, the tree returns in the middle of a node when the slice is spent.
   */
  protected keeper(level: number, { elsewhere = Infinity, halts = false } = {}): Keeper {
    const { run } = this;
    const halted = (): boolean => halts && this.spent;
    return {
      gap: run.gap,
      get bestCost() {
        return run.bestCost;
      },
      get cutoff() {
        return Math.min(run.cutoff, level);
      },
      get finished() {
        return run.finished || run.bound >= level || halted();
      },
      offer: (x) => run.offer(x),
      raiseBound: (bound) => this.raiseBound(Math.min(bound, level, elsewhere)),
      stopAt: (limit) => run.stopAt(limit),
    };
  }
}
