export type { PEfficientOptions } from "./p-efficient.js";
export { pEfficient } from "./p-efficient.js";
export type { FiniteLaw, PointList, PointOptions } from "./points.js";
export { pEfficientPoints } from "./points.js";
