import { InternalError } from "@chancery/core";
import { checkOption } from "@chancery/core/internal";
import type { Model } from "@chancery/lp";
import type { Plugin } from "./plugin.js";

/** The model's columns as they stand in it. The batch that was given to `addColumns` will do. */
export interface Columns {
  readonly cost: ArrayLike<number>;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  /** Nonzero where the column must be whole. The model itself need not know. */
  readonly integer: ArrayLike<number>;
  /** Fractional columns of a higher priority are branched on first; 0 by default. */
  readonly priority?: ArrayLike<number>;
}

/** What is to be minimised. */
export interface Formulation {
  /** Its objective, linear or convex, is the keeper's cost. The search edits it and never disposes of it. */
  readonly model: Model;
  readonly columns: Columns;
  /** Called in this order. */
  readonly plugins?: readonly Plugin[];
  /** The best cost for each choice of the integer columns is a multiple of this, so bounds round up. See `costStep`. */
  readonly objectiveStep?: number;
  /** A point deep inside the convex hull of the feasible points. The root loop then separates in-out. */
  readonly interior?: ArrayLike<number>;
  /**
   * A promise that neither the model nor a plug-in excludes points for costing more than the keeper's cutoff, other
   * than through `node.cutoff`. The bound may then rise past the cutoff, up to the best cost.
   */
  readonly cutoffFree?: boolean;
}

export function checkFormulation({ model, columns, objectiveStep, interior }: Formulation): void {
  const { cost, lower, upper, integer, priority } = columns;
  for (const [name, values] of Object.entries({ cost, lower, upper, integer, priority, interior })) {
    if (!values) continue;
    if (values.length !== model.columnCount) {
      throw new InternalError(`${name} has ${values.length} entries for the model's ${model.columnCount} columns`);
    }
    for (let column = 0; column < values.length; column++) {
      if (Number.isNaN(values[column])) throw new InternalError(`${name} is NaN at column ${column}`);
    }
  }
  checkOption("objectiveStep", objectiveStep, (step) => step >= 0 && step < Infinity, "finite and at least 0");
}
