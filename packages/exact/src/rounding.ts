import type { Plugin } from "@chancery/branch-and-cut";
import { descend, type LinearRun, ScenarioLp } from "@chancery/scenario-lp/internal";

/** The heuristic gives up the scenarios that are worst at a node's point, and solves over the rest. */
export class Rounding implements Plugin {
  readonly name = "rounding";
  private lp?: ScenarioLp;
  private calls = 0;
  private nextCall = 1;
  private pause: number;

  /** It waits `leastPause` nodes after a success, and ever longer while it has none. */
  constructor(
    private readonly run: LinearRun,
    private readonly leastPause: number,
  ) {
    this.pause = leastPause;
  }

  findPoints(x: Float64Array): void {
    const { run } = this;
    if (++this.calls < this.nextCall || run.finished) return;
    const before = run.bestCost;
    this.lp ??= new ScenarioLp(run);
    descend(this.lp, x, { nodeLimit: 20 });
    this.pause = run.bestCost < before ? this.leastPause : this.pause * (run.program.hasIntegers ? 2 : 1.2);
    this.nextCall = this.calls + this.pause;
  }

  close(): void {
    this.lp?.close();
  }
}
