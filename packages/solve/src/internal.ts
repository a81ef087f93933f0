// For sibling packages only: nothing here is promised to last.
export * from "./backends.js";
export * from "./kinds/kinds.js";
export { findMethod } from "./methods/list.js";
export { kebabCase, parseSettings } from "./methods/settings.js";
export * from "./session.js";
