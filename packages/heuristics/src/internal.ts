// For sibling packages only: nothing here is promised to last.
export { searchSwaps } from "./swap-search.js";
