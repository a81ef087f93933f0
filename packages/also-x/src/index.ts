export type { AlsoXOptions } from "./also-x.js";
export { alsoX, alsoXSharp } from "./also-x.js";
