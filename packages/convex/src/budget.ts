import type { ConvexOptions, ConvexSolution, Outcome } from "./program.js";

/** Counts the work of one solve, and says when it must end. */
export class Budget {
  interiorPointIterations = 0;
  activeSetSteps = 0;
  private struck = false;

  constructor(private readonly options: ConvexOptions) {}

  /** Once true it stays true. */
  exhausted(): boolean {
    const { iterationLimit = Infinity, shouldStop } = this.options;
    this.struck ||= this.interiorPointIterations + this.activeSetSteps >= iterationLimit || shouldStop?.() === true;
    return this.struck;
  }

  report(outcome: Outcome): ConvexSolution {
    return { ...outcome, interiorPointIterations: this.interiorPointIterations, activeSetSteps: this.activeSetSteps };
  }
}
