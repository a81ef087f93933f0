import { parseRisk } from "@chancery/core/internal";
import { type Command, Option } from "commander";
import { repeated, single } from "./values.js";

export const MODEL_HELP = "an .lp, .mps or problem .json file, which may be gzipped; - is standard input";

/** The flags that say what is uncertain in a model, and how much risk is allowed. */
export interface ProblemFlags {
  readonly scenarios?: string;
  readonly risk?: number;
  readonly chance?: readonly string[];
  readonly individual?: boolean;
  readonly sheet?: string;
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
}

const NAMES = ["scenarios", "risk", "chance", "individual", "sheet", "delimiter", "decimal"] as const;

export function addProblemFlags(command: Command): void {
  command
    .optionsGroup("Uncertainty:")
    .option(
      "--scenarios <table>",
      "a CSV, TSV or xlsx table with a line per scenario; a column is headed ROW for a right-hand side, ROW:VARIABLE for a coefficient, or probability",
      single,
    )
    .option("--risk <probability>", "the allowed probability of failure, as 0.05 or 5%", parseRisk)
    .option(
      "--chance <rows[@risk]>",
      "rows that must hold together, with commas and *; repeat it for more groups. By default all rows in the table form one group",
      repeated,
    )
    .option("--individual", "give each row its own chance constraint");
  addTableFlags(command);
}

export function addTableFlags(command: Command): void {
  command
    .optionsGroup("Reading the table (detected by default):")
    .option("--delimiter <character>", "what separates the columns; tab for a tab", (text) =>
      text === "tab" || text === "\\t" ? "\t" : text,
    )
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices([".", ","]))
    .option("--sheet <name>", "the sheet of a workbook");
}

/** Those of the flags that were given, as the user wrote them. */
export function givenProblemFlags(flags: ProblemFlags): string[] {
  return NAMES.filter((name) => flags[name] !== undefined).map((name) => `--${name}`);
}
