// For sibling packages only: nothing here is promised to last.
export { type BigMSettings, solveBigM } from "./big-m/big-m.js";
export * from "./big-m/model.js";
export * from "./big-m/solve-model.js";
export * from "./first-point.js";
export * from "./tightening/knapsack.js";
export * from "./tightening/missing-limits.js";
export * from "./tightening/reduction.js";
export * from "./tightening/tighten.js";
