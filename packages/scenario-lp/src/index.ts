export type { LinearMethodOptions } from "./linear-run.js";
export { scenarioApproach } from "./scenario-approach.js";
