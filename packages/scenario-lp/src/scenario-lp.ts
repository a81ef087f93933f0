import type { ChanceBlock, Program } from "@chancery/core/internal";
import type { Solution } from "@chancery/lp";
import { KeptRows } from "./kept-rows.js";
import type { LinearRun } from "./linear-run.js";
import { Master, type MasterSolveOptions } from "./master.js";

/** The problem with a chosen subset of each block's scenarios enforced. At first that is all of them. */
export class ScenarioLp {
  readonly master: Master;
  /** One per block of the program, in order. */
  readonly blocks: readonly KeptRows[];

  constructor(
    readonly run: LinearRun,
    program: Program = run.program,
  ) {
    this.master = new Master(run, program);
    this.blocks = program.blocks.map((block) => new KeptRows(this.master, block));
  }

  /** Drops in each block the scenarios that `mark` picks at `x`, keeps the others, and expects an optimum near `x`. */
  dropAt(x: ArrayLike<number>, mark: (block: ChanceBlock, x: ArrayLike<number>) => Uint8Array): void {
    for (const rows of this.blocks) {
      if (!rows.block.hard) rows.dropOnly(mark(rows.block, x));
      rows.seed(x);
    }
  }

  /** Solves for any subset, and tells the run nothing but the points that a MIP comes across. */
  solve(options?: MasterSolveOptions): Solution {
    return this.master.solve(this.blocks, options);
  }

  /** Solves, and if the dropped scenarios keep to the risk, gives the run the point or the proof of unboundedness. */
  solveAndOffer(options?: MasterSolveOptions): Solution {
    const admissible = this.blocks.every((rows) => rows.admissible);
    return admissible ? this.master.solveRestriction(this.blocks, options) : this.solve(options);
  }

  close(): void {
    this.master.close();
  }
}
