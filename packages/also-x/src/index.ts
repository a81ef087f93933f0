export type { AlsoXOptions, PlusSettings, SharpSettings } from "./also-x.js";
export { alsoX, alsoXPlus, alsoXSharp, relaxAndScale } from "./also-x.js";
export type { EllipticalGenerator } from "./elliptical/generator.js";
export type { EllipticalOptions } from "./elliptical/search.js";
export { ellipticalCvar } from "./elliptical/search.js";
export type { NonlinearOptions } from "./nonlinear/search.js";
