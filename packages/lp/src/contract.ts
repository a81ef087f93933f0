/**
 * The contract between methods and solvers: a persistent model that is edited and solved again.
 * Models always minimise. Infinite bounds are ±Infinity. Arrays passed in are copied, and arrays returned are the
 * caller's own. NaN, an index out of range or a column named twice in a row throws an `InternalError`; a finite
 * number too large for the solver throws an `UnsupportedError`. An edit that throws changes nothing.
 * Coefficients of size 1e-12 or less count as zero. Bounds may cross, which makes the model infeasible.
 */
import type { SparseMatrix, SparseVector } from "@chancery/core";

/** What a backend does beyond solving. The methods of `Model` say what happens where one is missing. */
export interface Capabilities {
  /** A solve after an edit starts from the last basis, and `getBasis` and `setBasis` work. */
  readonly warmStart: boolean;
  /** An infeasible LP usually comes with a Farkas ray. */
  readonly farkasRays: boolean;
  /** `rowBoundRange` works. */
  readonly ranging: boolean;
  /** A MIP uses `start`. */
  readonly mipStart: boolean;
  /** A MIP that stops early still has a bound. */
  readonly mipBound: boolean;
  /** A running MIP calls `onIncumbent`, `onBound` and `shouldStop`. */
  readonly mipCallbacks: boolean;
}

export interface Backend {
  readonly name: string;
  readonly capabilities: Capabilities;
  /** A model with no columns and no rows. Throws a `SolverError` once the solver has crashed. */
  createModel(): Model;
}

export interface ColumnBatch {
  readonly cost: ArrayLike<number>;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly integer?: ArrayLike<number>;
  /** Entries in rows that exist: a line of the matrix per new column, whose indices are rows. */
  readonly entries?: SparseMatrix;
}

export interface RowBatch {
  readonly matrix: SparseMatrix;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

export interface SolveOptions {
  /** Seconds for this call alone. */
  readonly timeLimit?: number;
  /** Solve the LP relaxation, whatever columns are integer. */
  readonly relax?: boolean;
  /** Only objectives below this are of interest: the status is `cutoff` when the optimum is proven to be no lower. */
  readonly cutoff?: number;
  /** Simplex iterations for this call, where the backend can count them. */
  readonly iterationLimit?: number;
  /** MIP: the relative gap at which to stop; 0 by default. With a gap, an `optimal` point may lie above the cutoff. */
  readonly gap?: number;
  /** MIP: nodes for this call, where the backend can count them. */
  readonly nodeLimit?: number;
  /** MIP: a point to start from, with a value per column. An infeasible one does no harm. */
  readonly start?: ArrayLike<number>;
  /**
   * Callbacks must not touch this model; they may use others. What they throw is thrown by `solve`.
   * An incumbent is as the solver gave it, and may fail a row once rounded.
   */
  readonly onIncumbent?: (x: Float64Array, objective: number) => void;
  readonly onBound?: (bound: number) => void;
  /** Asked before the solver starts, whatever the capabilities; a large LP may ask again as it runs. */
  readonly shouldStop?: () => boolean;
}

export interface OptimalSolution {
  readonly status: "optimal";
  /** As the solver gave it: integer columns are whole only within its tolerance. */
  readonly x: Float64Array;
  readonly objective: number;
  /** No feasible point is below this. For an LP it is `objective`; for a MIP it lies within `gap` of it. */
  readonly bound: number;
  readonly rowActivities: Float64Array;
  /** The objective's rate of change with the binding side: ≥ 0 on a lower side, ≤ 0 on an upper. Empty for a MIP. */
  readonly rowDuals: Float64Array;
  /** cost − Aᵀ·rowDuals. Empty for a MIP. */
  readonly reducedCosts: Float64Array;
}

export type Solution =
  | OptimalSolution
  /** Proven. `farkas` y, when given, has max over the column bounds of yᵀAx below Σ y·(lower if y > 0, else upper). */
  | { readonly status: "infeasible"; readonly farkas?: Float64Array }
  /**
   * `ray` is a direction of falling cost that no bound or row stops, with largest entry ±1.
   * The model is unbounded if it has a feasible point at all, which this status does not claim.
   */
  | { readonly status: "unbounded"; readonly ray: Float64Array }
  /** Proven: no feasible point is below the cutoff. There may be none at all. */
  | { readonly status: "cutoff" }
  /** A limit or `shouldStop` struck. `x` is a MIP's best point; `bound` is valid, and −Infinity for no claim. */
  | { readonly status: "stopped"; readonly x?: Float64Array; readonly objective?: number; readonly bound: number };

/**
 * A status per column and per row, in codes of the backend's own. It stays usable after bounds change and after rows or
 * columns are added; after rows are deleted, only with their statuses taken out.
 */
export interface Basis {
  readonly columns: Uint8Array;
  readonly rows: Uint8Array;
}

export interface Model {
  readonly columnCount: number;
  readonly rowCount: number;
  /** Simplex iterations so far, as a measure of work that does not depend on the clock; estimated where not counted. */
  readonly iterationCount: number;

  /** Returns the index of the first new column. */
  addColumns(columns: ColumnBatch): number;
  /** Returns the index of the first new row. */
  addRows(rows: RowBatch): number;
  /** Returns the index of the new row. */
  addRow(row: SparseVector, lower: number, upper: number): number;
  /** Any rows, binding or not, in rising order. Later rows move down. */
  deleteRows(rows: ArrayLike<number>): void;

  setColumnBounds(column: number, lower: number, upper: number): void;
  setRowBounds(row: number, lower: number, upper: number): void;
  setCost(column: number, cost: number): void;
  /** The costs of the first `costs.length` columns. */
  setCosts(costs: ArrayLike<number>): void;
  setCoefficient(row: number, column: number, value: number): void;
  setInteger(column: number, integer: boolean): void;

  /** Never guesses: a solver that cannot decide, even after retries, throws a `SolverError`. */
  solve(options?: SolveOptions): Solution;

  /** The basis of the last LP solve; undefined without `warmStart` or when there is none. */
  getBasis(): Basis | undefined;
  /** A hint, ignored without `warmStart`. */
  setBasis(basis: Basis): void;
  /**
   * Right after an optimal LP solve: the interval over which a binding row's side can move while the basis stays
   * optimal. Undefined without `ranging`, and for a row that does not bind.
   */
  rowBoundRange(row: number): { readonly lower: number; readonly upper: number } | undefined;

  /** Frees the solver's memory. Safe to call twice, and after a crash. */
  dispose(): void;
}
