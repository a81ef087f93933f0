export type { SwapSearchOptions } from "./swap-search.js";
export { swapSearch } from "./swap-search.js";
