export { bitTable } from "./common/bits.js";
export type { CoveringOptions, CoveringResult } from "./common/frame.js";
export { type Comparison, compareModels } from "./correlated/compare.js";
export { asModel } from "./correlated/laws.js";
export { type CorrelatedCoveringOptions, solveCorrelatedCovering } from "./correlated/solve.js";
export { type Coverage, lawsOf, parseCoverage } from "./input/coverage.js";
export { parseDemand } from "./input/demand.js";
export { formatCoveringJson, parseCoveringJson } from "./input/json.js";
export { parsePairs } from "./input/pairs.js";
export {
  type OracleProblem,
  type PartialCoveringOptions,
  solvePartialCovering,
  solveWithOracle,
} from "./partial/solve.js";
export type {
  BitTable,
  CorrelatedCoveringProblem,
  CoverageLaw,
  CoveringProblem,
  DemandTable,
  PartialCoveringProblem,
  SetChoice,
  SetCoveringProblem,
} from "./problem.js";
export { type DemandLaw, type DemandSampleOptions, reliabilityUnder, sampleDemand } from "./set/laws.js";
export { type SetCoveringOptions, solveSetCovering } from "./set/solve.js";
