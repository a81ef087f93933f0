import type { ChanceBlock } from "@chancery/core/internal";
import type { Solution } from "@chancery/lp";
import {
  KeptRows,
  type LinearRun,
  Master,
  type MasterSolveOptions,
  type RowGenerator,
} from "@chancery/scenario-lp/internal";
import type { TailShape } from "./tail.js";
import { TailBound, type TailForm } from "./tail-bound.js";

/** The tail whose mean is the CVaR at the block's risk. */
export function cvarShape(block: ChanceBlock): TailShape {
  return { mass: block.risk * block.totalMass };
}

/** The problem with each chance constraint replaced by loss ≤ 0. Blocks in which no scenario may fail hold as they are. */
export class TailLp {
  readonly master: Master;
  /** One per block that has a choice and rows, in the program's order. */
  readonly bounds: TailBound[] = [];
  readonly generators: RowGenerator[] = [];

  constructor(run: LinearRun, shapeOf: (block: ChanceBlock) => TailShape = cvarShape, form?: TailForm | "auto") {
    this.master = new Master(run);
    for (const block of run.program.blocks) {
      if (block.hard || block.rowCount === 0) this.generators.push(new KeptRows(this.master, block));
      else this.bounds.push(new TailBound(this.master, block, shapeOf(block), form));
    }
    this.generators.push(...this.bounds);
  }

  /** Chooses the goal: the least cost with no loss above 0, or the least sum of the losses above 0. */
  minimise(goal: "cost" | "loss"): void {
    this.master.useObjective(goal === "cost");
    for (const { column } of this.bounds) {
      this.master.model.setColumnBounds(column, 0, goal === "cost" ? 0 : Infinity);
      this.master.model.setCost(column, goal === "cost" ? 0 : 1);
    }
  }

  solve(options?: MasterSolveOptions): Solution {
    return this.master.solve(this.generators, options);
  }

  /** For shapes under which loss ≤ 0 implies the chance constraint: solves, and gives the run what follows. */
  solveAndOffer(options?: MasterSolveOptions): Solution {
    return this.master.solveRestriction(this.generators, options);
  }

  close(): void {
    this.master.close();
  }
}
