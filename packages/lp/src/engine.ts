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
  /** Solves an auxiliary LP, and leaves the warm state alone. */
  solveOtherLp(data: ModelData, request: Request): Solution;
  /** Solves a MIP that has whole bounds on its integer columns, and no ray. */
  solveMip(data: ModelData, request: Request): Solution;
}

/** A solver's own copy of the LP. It is told of the edits that comparing arrays would not reveal. */
export interface WarmState extends Pick<Model, "getBasis" | "setBasis" | "rowBoundRange" | "dispose"> {
  entryChanged(row: number, column: number, value: number): void;
  rowsDeleted(rows: ArrayLike<number>): void;
}

export function secondsLeft({ deadline }: Request): number {
  return deadline === Infinity ? Infinity : Math.max(0, (deadline - performance.now()) / 1000);
}
