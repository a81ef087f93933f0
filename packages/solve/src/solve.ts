import { findKind, type Problem, type ResultOf } from "./kinds/kinds.js";
import type { SolveOptions } from "./options.js";
import { openSession } from "./session.js";

/**
 * Solves a problem in a worker and gives a checked result. The time limit and an abort are hard, and keep the best
 * point and bound. Rejects with an `InputError` for a malformed problem or option, and with an `UnsupportedError`
 * when the method or the backend cannot take the problem.
 */
export async function solve<Given extends Problem>(
  problem: Given,
  options: SolveOptions = {},
): Promise<ResultOf<Given>> {
  const session = openSession(options, problem?.kind);
  try {
    await findKind(problem?.kind).check(problem);
    return (await session.solve(problem, { start: options.start })) as ResultOf<Given>;
  } finally {
    session.close();
  }
}
