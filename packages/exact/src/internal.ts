// For sibling packages only: nothing here is promised to last.
export { type BigMSettings, solveBigM } from "./big-m/big-m.js";
export * from "./big-m/model.js";
export * from "./big-m/solve-model.js";
export { fitsBinarySearch, searchBinary } from "./binary/binary-search.js";
export { type BranchAndCutSettings, solveBranchAndCut } from "./branch-and-cut.js";
export * from "./first-point.js";
export { type IisSettings, solveIis } from "./iis/iis.js";
export * from "./iis/subsystems.js";
export * from "./prove.js";
export * from "./tightening/knapsack.js";
export * from "./tightening/missing-limits.js";
export * from "./tightening/reduction.js";
export * from "./tightening/tighten.js";
