// For packages that implement the contract: nothing here is promised to last.
export * from "./arrays.js";
export * from "./certificates.js";
export * from "./crash-guard.js";
export * from "./engine.js";
export * from "./mirrored-model.js";
export * from "./model-data.js";
export * from "./recession.js";
export * from "./row-store.js";
export * from "./solutions.js";
export { WIDE_SPREAD } from "./solve-mip.js";
