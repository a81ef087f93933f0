import type { SparseMatrix, SparseVector } from "@chancery/core";

/** lower ≤ matrix·x ≤ upper. */
export interface LinearRows {
  readonly matrix: SparseMatrix;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

/**
 * Second-order cones. The entries of matrix·x + offsets are cut into consecutive pieces of the given sizes, and in
 * each piece the first entry must be at least the Euclidean norm of the others.
 */
export interface Cones {
  readonly matrix: SparseMatrix;
  readonly offsets: ArrayLike<number>;
  readonly sizes: ArrayLike<number>;
}

/** linear·x + ½ xᵀ·quadratic·x ≤ upper, with a matrix of the same kind as the objective's. */
export interface QuadraticRow {
  readonly quadratic: SparseMatrix;
  readonly linear: SparseVector;
  readonly upper: number;
}

/** Minimise cost·x + ½ xᵀ·quadratic·x. Infinite bounds are ±Infinity. */
export interface ConvexProgram {
  readonly cost: ArrayLike<number>;
  /** Symmetric, positive semidefinite and stored in full. It may cover only the first variables. */
  readonly quadratic?: SparseMatrix;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly rows?: LinearRows;
  readonly cones?: Cones;
  readonly quadraticRows?: readonly QuadraticRow[];
}

/** Limits on one solve. */
export interface ConvexOptions {
  /** Interior-point iterations and active-set steps together. */
  readonly iterationLimit?: number;
  /** Called between iterations. */
  readonly shouldStop?: () => boolean;
}

/** Relative errors in the optimality conditions, measured on the program as it was given. */
export interface Residuals {
  /** The worst violation of a row or cone: at most 1e-8 in an optimal answer. */
  readonly primal: number;
  /** The worst reduced cost that no bound accounts for: at most 1e-7. */
  readonly dual: number;
  /** The complementarity gap: at most 1e-7. */
  readonly gap: number;
}

/** Multipliers of the constraints. */
export interface Multipliers {
  /** The objective's rate of change with the binding side: ≥ 0 on a lower side, ≤ 0 on an upper. */
  readonly rowDuals: Float64Array;
  /** One for each line of the cones' matrix. Each piece lies in its cone. */
  readonly coneDuals: Float64Array;
  /** The objective's rate of change with `upper`: ≤ 0. */
  readonly quadraticRowDuals: Float64Array;
}

/** A point and multipliers that meet the optimality conditions. */
export interface ConvexOptimum extends Multipliers {
  readonly status: "optimal";
  /** Within its bounds exactly. */
  readonly x: Float64Array;
  readonly objective: number;
  /** The lower bound that the multipliers give, less an allowance for the dual residual. Never above `objective`. */
  readonly bound: number;
  readonly rowActivities: Float64Array;
  /** The objective's gradient, less each constraint's gradient times its multiplier. */
  readonly reducedCosts: Float64Array;
  readonly residuals: Residuals;
}

export type Outcome =
  | ConvexOptimum
  /** The constraints, summed with these weights, cannot hold within the bounds. There are none if two bounds cross. */
  | { readonly status: "infeasible"; readonly certificate?: Multipliers }
  /** The cost falls along `ray`, whose largest entry is ±1, and nothing stops it. No feasible point is claimed. */
  | { readonly status: "unbounded"; readonly ray: Float64Array }
  /** A limit struck. */
  | { readonly status: "stopped" }
  /** No answer passed its check. */
  | { readonly status: "failed" };

/** What a solve found, and the work it took. */
export type ConvexSolution = Outcome & {
  readonly interiorPointIterations: number;
  readonly activeSetSteps: number;
};
