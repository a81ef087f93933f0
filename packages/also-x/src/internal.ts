// For sibling packages only: nothing here is promised to last.
export { type LinearSettings, searchBudgets } from "./linear/search.js";
export type { Variant } from "./variant.js";
