export type { PartitionIteration, PartitionOptions } from "./partition.js";
export { partition } from "./partition.js";
