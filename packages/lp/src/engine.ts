import type { Model, Solution, SolveOptions } from "./contract.js";
import type { ModelData } from "./model-data.js";

/** One call of `solve`, which may take several runs of the solver. */
export interface Request {
  readonly options: SolveOptions;
  /** The time limit as a value of `performance.now()`. */
  readonly deadline: number;
}

/** What an adapter writes. The models it is given are checked, have entries, and have no crossed bounds. */
export interface Engine {
  readonly iterationCount: number;
  /** Absent where the solver keeps nothing between solves. */
  readonly warm?: WarmState;
  /** Solves the relaxation of the model that the engine was made for. */
  solveLp(request: Request): Solution;
  /** A solver for an auxiliary LP, whose column bounds may change between solves. It leaves the warm state alone. */
  openLp(data: ModelData): LpSolver;
  /**
   * The solver's answers to a MIP that has whole bounds on its integer columns, and no ray. The next is asked for when
   * one fails its check. `spread` is the largest ratio between two entries of a row.
   */
  mipAnswers(data: ModelData, request: Request, spread: number): Iterable<Solution>;
}

export interface LpSolver {
  solve(request: Request): Solution;
  dispose(): void;
}

/** A solver's own copy of the LP. It is told of the edits that comparing arrays would not reveal. */
export interface WarmState extends Pick<Model, "getBasis" | "setBasis" | "rowBoundRange" | "dispose"> {
  entryChanged(row: number, column: number, value: number): void;
  rowsDeleted(rows: ArrayLike<number>): void;
}

export function secondsLeft({ deadline }: Request): number {
  return deadline === Infinity ? Infinity : Math.max(0, (deadline - performance.now()) / 1000);
}

export function solveOnce(engine: Engine, data: ModelData, request: Request): Solution {
  const solver = engine.openLp(data);
  try {
    return solver.solve(request);
  } finally {
    solver.dispose();
  }
}
