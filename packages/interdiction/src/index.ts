export type { Arc, NetworkExtras } from "./network/build.js";
export { buildNetwork } from "./network/build.js";
export { checkNetwork } from "./network/check.js";
export { networkFromGraphology } from "./network/graphology.js";
export type { ArcColumns, Network } from "./network/network.js";
export type { InterdictionOptions, InterdictionResult, PlanReport } from "./network/plan.js";
