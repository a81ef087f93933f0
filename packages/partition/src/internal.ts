// For sibling packages only: nothing here is promised to last.
export * from "./best-split.js";
export { project } from "./feasible-points.js";
export { cheapestSubset } from "./lower-model.js";
export { type PartitionSettings, solvePartition } from "./partition.js";
export * from "./partition-of-block.js";
export * from "./subset-costs.js";
export * from "./violations.js";
