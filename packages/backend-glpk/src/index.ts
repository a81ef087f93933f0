export { loadGlpk } from "./load.js";
