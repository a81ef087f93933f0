export type { AdmOptions } from "./adm/adm.js";
export { adm } from "./adm/adm.js";
export type { RemovalOptions } from "./removal/removal.js";
export { dual, greedy } from "./removal/removal.js";
export type { SwapSearchOptions } from "./swap/swap-search.js";
export { swapSearch } from "./swap/swap-search.js";
