import type { LinearProblem } from "@chancery/core";
import type { OptionsOf, ParameterTable } from "./parameters.js";

/** A family of problems, as plain data. */
export interface FamilyInfo {
  readonly name: string;
  readonly summary: string;
  /** Authors and year. */
  readonly source: string;
  /** By their names in the library; the command line writes them in kebab-case. */
  readonly parameters: ParameterTable;
}

export interface Family<Table extends ParameterTable = ParameterTable> extends FamilyInfo {
  readonly parameters: Table;
  /** Checks its own options, with `withDefaults`. */
  generate(options: OptionsOf<Table>): LinearProblem;
}
