import type { LinearProblem, Result } from "@chancery/core";
import { startThread } from "#thread";
import { checkSolveOptions, type SolveOptions } from "./options.js";
import { type ProblemOptions, Supervisor } from "./supervisor.js";

/** A worker for one solve. It loads the backend and the method while the caller is still reading the problem. */
export interface Session {
  /** Call it once, with a problem that has been checked. */
  solve(problem: LinearProblem, options?: ProblemOptions): Promise<Result>;
  /** Ends the worker. Needed only when `solve` is never called, and harmless otherwise. */
  close(): void;
}

export function openSession(options: Omit<SolveOptions, "start">): Session {
  return new Supervisor(checkSolveOptions(options), startThread);
}
