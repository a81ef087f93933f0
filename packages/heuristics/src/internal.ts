// For sibling packages only: nothing here is promised to last.
export { removeScenarios, runRemoval } from "./removal/removal.js";
export { searchSwaps } from "./swap/swap-search.js";
