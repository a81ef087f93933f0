export type {
  ChanceOutcome,
  FeasibleResult,
  Limit,
  LinearProblem,
  NoOptimumResult,
  NoSolutionResult,
  OptimalResult,
  Progress,
  Result,
  SolvedResult,
} from "@chancery/core";
export {
  buildProblem,
  ChanceryError,
  InputError,
  InternalError,
  isSolved,
  SolverError,
  UnsupportedError,
} from "@chancery/core";
export type { BackendName } from "./backends.js";
export type { Problem, ResultOf } from "./kinds/kinds.js";
export type { MethodInfo } from "./methods/list.js";
export { listMethods } from "./methods/list.js";
export type { Setting, Settings } from "./methods/method.js";
export type { SolveOptions } from "./options.js";
export { solve } from "./solve.js";
