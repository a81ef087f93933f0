import type { ConvexOptions } from "@chancery/convex";
import { Clock } from "@chancery/core/internal";
import type { SolveOptions } from "@chancery/lp";

/** The limits of one call of `solve`, shared out among the many solves that it may take. */
export class Limits {
  private readonly clock: Clock;
  private readonly lastIteration: number;

  constructor(
    { timeLimit = Infinity, iterationLimit = Infinity, shouldStop }: SolveOptions,
    private readonly countIterations: () => number,
  ) {
    this.clock = new Clock(timeLimit, shouldStop);
    this.lastIteration = countIterations() + iterationLimit;
  }

  readonly shouldStop = (): boolean => this.clock.expired();

  private get iterationsLeft(): number {
    return Math.max(0, this.lastIteration - this.countIterations());
  }

  forConvex(): ConvexOptions {
    return { iterationLimit: this.iterationsLeft, shouldStop: this.shouldStop };
  }

  forBackend(): SolveOptions {
    return { timeLimit: this.clock.expired() ? 0 : this.clock.remaining, iterationLimit: this.iterationsLeft };
  }
}
