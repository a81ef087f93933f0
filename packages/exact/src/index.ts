export type { BigMOptions } from "./big-m/big-m.js";
export { bigM, bigMFormulation } from "./big-m/big-m.js";
export type { BranchAndCutOptions } from "./branch-and-cut.js";
export { branchAndCut } from "./branch-and-cut.js";
export type { IisOptions } from "./iis/iis.js";
export { iis } from "./iis/iis.js";
