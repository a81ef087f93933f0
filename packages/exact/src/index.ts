export type { BigMOptions } from "./big-m/big-m.js";
export { bigM, bigMFormulation } from "./big-m/big-m.js";
