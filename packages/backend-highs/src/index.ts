export type { HighsOptions } from "./load.js";
export { loadHighs } from "./load.js";
