export * from "./folder.js";
export * from "./iis.js";
export * from "./knapsack.js";
export * from "./packing.js";
export { readPanMorton, readPathCase } from "./path-interdiction.js";
export * from "./portfolios.js";
export * from "./transport.js";
