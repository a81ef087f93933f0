export { Clock } from "@chancery/core/internal";
export { costStep } from "./cost-step.js";
export type { Columns, Formulation } from "./formulation.js";
export type { Keeper } from "./keeper.js";
export { Incumbent } from "./keeper.js";
export type { Outcome, RunLimits, SearchOptions, Settings, Statistics } from "./options.js";
export type {
  BoundChange,
  BranchingNode,
  Child,
  Cut,
  Plugin,
  PricedColumn,
  Prices,
  SearchNode,
} from "./plugin.js";
export { Search } from "./search.js";
