export { interdictReliability } from "./reliability/interdict.js";
export type { ReliabilityMethod, ReliabilityOptions } from "./reliability/options.js";
export type { ReliabilityProblem, ReliabilityReply, Trip } from "./reliability/problem.js";
export { checkReliabilityProblem } from "./reliability/problem.js";
