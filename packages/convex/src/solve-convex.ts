import { Budget } from "./budget.js";
import { checkProgram, checkQuadratic } from "./check-program.js";
import { hasCrossedBounds, toConicProgram } from "./conic-program.js";
import { solveByInteriorPoint } from "./interior-point/solve.js";
import type { ConvexOptions, ConvexProgram, ConvexSolution } from "./program.js";

/**
 * Solves a convex program from cold, by the interior-point method. Every answer has been checked on the program's own
 * numbers. Throws an `InputError` on a malformed program, and an `UnsupportedError` on one that is not convex.
 */
export function solveConvex(program: ConvexProgram, options: ConvexOptions = {}): ConvexSolution {
  checkProgram(program);
  if (program.quadratic) checkQuadratic("quadratic", program.quadratic, program.cost.length);
  const budget = new Budget(options);
  if (hasCrossedBounds(program)) return budget.report({ status: "infeasible" });
  return budget.report(solveByInteriorPoint(program, toConicProgram(program), budget));
}
