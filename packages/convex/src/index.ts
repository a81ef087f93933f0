export type {
  Cones,
  ConvexOptimum,
  ConvexOptions,
  ConvexProgram,
  ConvexSolution,
  LinearRows,
  Multipliers,
  QuadraticRow,
  Residuals,
} from "./program.js";
export { solveConvex } from "./solve-convex.js";
export type { ActiveSet, WarmSolver } from "./warm-solver.js";
export { createWarmSolver } from "./warm-solver.js";
