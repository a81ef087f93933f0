import type { LawBlock } from "./laws.js";
import type { SparseMatrix } from "./sparse.js";

export type Sense = "min" | "max";

export interface Variables {
  readonly names: readonly string[];
  /** May hold -Infinity. */
  readonly lower: Float64Array;
  /** May hold Infinity. */
  readonly upper: Float64Array;
  /** 1 for a variable that takes whole values. */
  readonly integer: Uint8Array;
}

/** constant + linear·x + ½ xᵀ·quadratic·x. */
export interface Objective {
  readonly name: string;
  readonly constant: number;
  readonly linear: Float64Array;
  /** Symmetric, with both triangles stored. Convex when minimising, concave when maximising. */
  readonly quadratic?: SparseMatrix;
}

/** lower ≤ matrix·x ≤ upper, where a side may be infinite. */
export interface Rows {
  readonly names: readonly string[];
  readonly matrix: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /**
   * The side that counts as the right-hand side: equal to `lower` or to `upper`, and 0 for a row with neither.
   * A random right-hand side replaces it, and the other side of a ranged row moves along.
   */
  readonly rhs: Float64Array;
}

/** The listed rows must hold together, in scenarios of total probability at least 1 − risk. */
export interface ChanceConstraint {
  readonly name: string;
  /** In [0, 1). */
  readonly risk: number;
  readonly rows: Int32Array;
}

/** The `column` of a random entry that is a right-hand side. */
export const RIGHT_HAND_SIDE = -1;
/** The `row` of a random entry that is the cost of a recourse variable. */
export const OBJECTIVE_ROW = -1;

/** The positions of the model that are random. A random value replaces the model's entry, or creates it. */
export interface RandomEntries {
  readonly row: Int32Array;
  readonly column: Int32Array;
}

/** A line of values per scenario, and on each line a value per random entry. */
export interface Scenarios {
  readonly count: number;
  /** Entry e of scenario s is at `s * entryCount + e`. */
  readonly values: Float64Array;
  /** Non-negative, in any unit: they are divided by their sum. Absent: all scenarios are equally likely. */
  readonly weights?: Float64Array;
}

/** What is random, given by a table of scenarios or by laws. */
export type Uncertainty =
  | { readonly entries: RandomEntries; readonly scenarios: Scenarios; readonly laws?: undefined }
  | { readonly entries: RandomEntries; readonly laws: readonly LawBlock[]; readonly scenarios?: undefined };

/**
 * Linear rows under a linear or convex quadratic objective, as plain data that survives `structuredClone`.
 * A row with a random entry that belongs to no chance constraint must hold in every scenario.
 */
export interface LinearProblem {
  readonly kind: "linear";
  readonly name?: string;
  readonly sense: Sense;
  readonly variables: Variables;
  readonly objective: Objective;
  readonly rows: Rows;
  readonly chance: readonly ChanceConstraint[];
  readonly uncertainty?: Uncertainty;
  /** Variables chosen anew in each scenario, once it is known. Their cost counts by its expectation. */
  readonly recourse?: { readonly variables: Int32Array };
}
