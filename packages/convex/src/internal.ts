// For sibling packages only: nothing here is promised to last.
export { factorQuadratic, findNonconvexVariable } from "./semidefinite.js";
export { paysToWarmStart } from "./warm-solver.js";
