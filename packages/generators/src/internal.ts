// For sibling packages only: nothing here is promised to last.

export * from "./assemble.js";
export { knapsackProblem } from "./families/knapsacks.js";
export { meanVarianceProblem } from "./families/mean-variance.js";
export { transportProblem } from "./families/transport.js";
export { findFamily } from "./registry.js";
