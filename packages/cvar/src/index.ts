export type { CvarBandOptions } from "./band.js";
export { cvarBand } from "./band.js";
export type { CvarOptions } from "./cvar.js";
export { cvar } from "./cvar.js";
export { cvarFormulation } from "./formulation.js";
