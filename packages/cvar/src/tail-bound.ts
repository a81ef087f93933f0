import { type ChanceBlock, samePoint } from "@chancery/core/internal";
import type { Master, RowGenerator } from "@chancery/scenario-lp/internal";
import { Tail, type TailShape } from "./tail.js";
import { TailCuts } from "./tail-cuts.js";
import { TailRows } from "./tail-rows.js";

/** `cuts` stays in the space of x, with a row per round. `rows` is the usual LP, with a column per scenario it meets. */
export type TailForm = "cuts" | "rows";
export const TAIL_FORMS: readonly (TailForm | "auto")[] = ["auto", "cuts", "rows"];

/** A way to write loss(x) ≤ column into a master. */
export interface TailWriter {
  /** Makes the model see the tail's last measurement, taken at `point`. False if it already does. */
  write(point: Float64Array, isRay: boolean): boolean;
  /** Follows the tail to its new shape. The optimum is expected near `hint`. */
  reshape(hint?: Float64Array): void;
}

/** Keeps a column of the master at or above a block's tail loss. The column starts fixed at 0, so that loss ≤ 0. */
export class TailBound implements RowGenerator {
  readonly tail: Tail;
  readonly column: number;
  /** By how much the loss may exceed the column. The default is as tight as an LP solver can be. */
  tolerance = 1e-9;
  private readonly writer: TailWriter;
  private lastWritten?: { point: Float64Array; loss: number };

  constructor(master: Master, block: ChanceBlock, shape: TailShape, form: TailForm | "auto" = "auto") {
    const dimension = cutDimension(block);
    const chosen = form === "auto" ? chooseForm(master, block, shape, dimension) : form;
    this.tail = new Tail(block, shape, 40 + 2 * Math.min(dimension, 100));
    this.column = master.addColumn(0, 0);
    this.writer = new (chosen === "cuts" ? TailCuts : TailRows)(master, this.tail, this.column);
  }

  /** Changes what the loss is. The next solve is quicker when its optimum is near `hint`. */
  reshape(shape: TailShape, hint?: Float64Array): void {
    this.tail.reshape(shape);
    this.lastWritten = undefined;
    if (hint) this.tail.measureAll(hint);
    this.writer.reshape(hint);
  }

  generate(point: Float64Array, isRay: boolean): boolean {
    const { tail, lastWritten } = this;
    let allowed = point[this.column] + (isRay ? 1e-12 : this.tolerance);
    // If the last cut did not move the point, it is met within the solver's tolerance, and only a deeper one can help.
    if (lastWritten && samePoint(lastWritten.point, point)) allowed = Math.max(allowed, lastWritten.loss + 1e-9);
    const cut = (loss: number): boolean => {
      if (!(loss > allowed && this.writer.write(point, isRay))) return false;
      this.lastWritten = { point, loss };
      return true;
    };
    return (tail.hasWatchlist && cut(tail.measureWatched(point, isRay))) || cut(tail.measureAll(point, isRay));
  }
}

/** The dimension of the space that cuts live in: a row's fixed coefficients always move together. */
function cutDimension({ layout, rowCount }: ChanceBlock): number {
  const random = new Set(layout.randomColumns).size;
  return random + Math.min(rowCount, new Set(layout.fixed.indices).size);
}

/**
 * Cuts take a few rounds per dimension, whatever the number of scenarios; rows take few rounds, on an LP that grows
 * with the tail. So cuts win on a long tail in few dimensions, and only where a round is a cheap, warm solve.
 */
function chooseForm(master: Master, block: ChanceBlock, shape: TailShape, dimension: number): TailForm {
  const tailCount = (shape.mass / block.totalMass) * block.scenarioCount;
  const cheapRounds = master.run.backend.capabilities.warmStart && !master.program.hasIntegers;
  return tailCount > (dimension * dimension) / 25 + (cheapRounds ? 0 : 300) ? "cuts" : "rows";
}
