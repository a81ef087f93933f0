import type { Limit } from "./result.js";

/** The time limit and the caller's wish to stop. */
export class Clock {
  private readonly startedAt = performance.now();
  private struck?: Limit;

  constructor(
    readonly timeLimit: number,
    private readonly shouldStop?: () => boolean,
  ) {}

  get elapsed(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get remaining(): number {
    return Math.max(0, this.timeLimit - this.elapsed);
  }

  /** Looks at the clock and at the caller. Once true it stays true, and `limit` says why. */
  expired(): boolean {
    if (!this.struck && this.shouldStop?.()) this.struck = "interrupt";
    if (!this.struck && this.elapsed >= this.timeLimit) this.struck = "time";
    return this.struck !== undefined;
  }

  /** For a solver that was given the remaining time and used it up by its own, coarser clock. */
  expire(): void {
    if (!this.expired()) this.struck = "time";
  }

  /** The limit that `expired` has seen, if any. */
  get limit(): Limit | undefined {
    return this.struck;
  }
}
