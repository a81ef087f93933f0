export type {
  Backend,
  Basis,
  Capabilities,
  ColumnBatch,
  Model,
  OptimalSolution,
  RowBatch,
  Solution,
  SolveOptions,
} from "./contract.js";
