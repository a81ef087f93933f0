import { InputError } from "@chancery/core";
import { parseRisk } from "@chancery/core/internal";
import type { CoverageLaw, CoveringProblem } from "@chancery/covering";
import { type Command, Option } from "commander";
import { addTableFlags, type ProblemFlags } from "../flags/problem.js";
import { decimal, share, single } from "../flags/values.js";

export interface CoverFlags extends Pick<ProblemFlags, "scenarios" | "risk" | "sheet" | "delimiter" | "decimal"> {
  readonly sampler?: "circular" | "star";
  readonly samples?: number;
  readonly samplerBlocks?: number;
  readonly blocks?: number;
  readonly target?: number;
  readonly model?: CoverageLaw["model"] | "threshold";
  readonly probability?: number;
  readonly pairs?: string;
  readonly goal?: "cost" | "least" | "sum";
  readonly budget?: number;
  readonly compare?: readonly number[];
  readonly seed?: number;
}

export function addCoverFlags(command: Command): void {
  command
    .optionsGroup("Risk:")
    .option("--risk <probability>", "the allowed probability of failure, as 0.05 or 5%", parseRisk)
    .optionsGroup("Random demand:")
    .option("--scenarios <table>", "a line per scenario and a 0/1 column per item", single)
    .addOption(new Option("--sampler <law>", "draw the demand from a law instead").choices(["circular", "star"]))
    .option("--samples <count>", "how many scenarios to draw (default: 10000)", decimal)
    .option("--blocks <size>", "take each run of this many items as independent of the others", decimal)
    .option("--sampler-blocks <size>", "the size of the law's own blocks (default: that of --blocks)", decimal)
    .optionsGroup("Random coverage:")
    .option("--target <count>", "cover at least this many items, rather than each on its own", decimal)
    .addOption(
      new Option("--model <name>", "how the sets' chances combine; threshold needs --target").choices([
        "independent",
        "threshold",
        "mixture",
        "agnostic",
        "pairwise",
      ]),
    )
    .option("--probability <share>", "each 1 of the matrix covers with this probability", share)
    .option("--pairs <table>", "item, first, second, both: the probability that two sets both cover an item", single)
    .addOption(
      new Option("--goal <name>", "the least cost, or the greatest least or summed coverage").choices([
        "cost",
        "least",
        "sum",
      ]),
    )
    .option("--budget <cost>", "the most that the sets may cost", decimal)
    .option("--compare <budgets>", "solve all four models at these budgets, with commas, and score them", (text) =>
      text.split(",").map(decimal),
    );
  addTableFlags(command);
}

type Name = keyof CoverFlags;

/** The flags that each kind takes beside `--risk`. The first `telling` of them ask for it. */
const KINDS: readonly { kind: CoveringProblem["kind"]; names: readonly Name[]; telling: number }[] = [
  { kind: "set-covering", names: ["scenarios", "sampler", "samples", "samplerBlocks", "blocks"], telling: 5 },
  { kind: "partial-covering", names: ["target", "model", "probability"], telling: 1 },
  { kind: "correlated-covering", names: ["model", "probability", "pairs", "goal", "budget", "compare"], telling: 6 },
];

export function isJson(path: string): boolean {
  return /\.json(?:\.gz)?$/i.test(path);
}

/** The kind that the flags ask for, if they do. Throws for flags that do not go together. */
export function kindOfFlags(path: string, flags: CoverFlags): CoveringProblem["kind"] | undefined {
  const spell = (name: string): string => `--${name.replace("samplerBlocks", "sampler-blocks")}`;
  const given = KINDS.flatMap(({ names }) => names).filter((name) => flags[name] !== undefined);
  if (isJson(path)) {
    const stray = given.find((name) => name !== "compare") ?? (flags.risk === undefined ? undefined : "risk");
    if (stray)
      throw new InputError(`${spell(stray)} has no place here`, {
        file: path,
        remedy: "This file holds a whole problem",
      });
    return undefined;
  }
  for (const { kind, names, telling } of KINDS) {
    const asking = names.slice(0, telling).find((name) => given.includes(name));
    const stray = given.find((name) => !names.includes(name));
    if (asking && stray) throw new InputError(`${spell(stray)} does not go with ${spell(asking)}`);
    if (asking) return kind;
  }
  return undefined;
}
