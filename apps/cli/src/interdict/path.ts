import { InputError } from "@chancery/core";
import { parseRisk } from "@chancery/core/internal";
import type { PathProblem } from "@chancery/interdiction/path";
import { type Command, Option } from "commander";
import { decimal, single } from "../flags/values.js";
import { note, say } from "../output/terminal.js";
import { runSearch } from "../search.js";
import { ARCS_HELP, addInterdictFlags, type InterdictFlags, loadFile, loadNetwork, terminal } from "./shared.js";

const EXAMPLES = `
Arc columns: from, to, length, and optionally id, delay (without it the arc is
removed), interdiction_cost and attackable.

Examples:
  chancery interdict path roads.csv --from port --to city --budget 2
  chancery interdict path roads.csv --from port --to city --scenarios days.csv --threshold 90 --risk 10%`;

interface Flags extends InterdictFlags, Pick<PathProblem, "budget" | "threshold" | "risk" | "follower" | "penalty"> {
  readonly from?: string;
  readonly to?: string;
  readonly nodes?: string;
  readonly scenarios?: string;
}

export function definePath(command: Command): void {
  command
    .summary("lengthen the shortest path")
    .description("Make the shortest path as long as a budget allows, or bring it to a threshold at the least cost.")
    .argument("<arcs>", ARCS_HELP)
    .optionsGroup("Problem:")
    .option("--from <node>", "the source", single)
    .option("--to <node>", "the sink", single)
    .option("--nodes <table>", "names both, in the columns Node and SupplyDemand", single)
    .option("--budget <amount>", "what may be spent", decimal)
    .option("--threshold <length>", "the length that the path must reach", decimal)
    .option("--risk <probability>", "how likely it may be to stay shorter, as 0.05 or 5%", parseRisk)
    .option("--scenarios <table>", "a line per scenario, with columns ID:length, ID:delay and probability", single)
    .addOption(
      new Option(
        "--follower <kind>",
        "whether the follower sees the scenario before choosing (default: wait-and-see)",
      ).choices(["wait-and-see", "here-and-now"]),
    )
    .option(
      "--penalty <length>",
      "under a budget, what a follower without a path pays at the source and again at the sink (default: the number of nodes times the longest arc)",
      decimal,
    );
  addInterdictFlags(command, "path-interdiction", EXAMPLES).action((arcs: string, flags: Flags) =>
    runSearch(flags, {
      inputs: [arcs, flags.nodes, flags.scenarios],
      kind: "path-interdiction",
      load: () => load(arcs, flags),
    }),
  );
}

async function load(arcs: string, flags: Flags): Promise<PathProblem> {
  const { budget, threshold, risk, follower, penalty, nodes, scenarios } = flags;
  if (threshold !== undefined && budget === undefined) {
    if (scenarios !== undefined && risk === undefined) {
      throw new InputError("a threshold with scenarios needs --risk", {
        remedy: "Give 0 if every scenario must reach it",
      });
    }
    if (scenarios === undefined && risk !== undefined) say("warning", "--risk has no effect without --scenarios.");
    if (penalty !== undefined) say("warning", "--penalty has no effect: being cut off reaches any threshold.");
  }
  const { parseBalances, parsePathScenarios } = await import("@chancery/interdiction/read");
  const read = await loadNetwork(arcs, flags);
  if (!read.length && read.cost)
    note('The column "cost" serves as the length. What an attack costs goes in "interdiction_cost".');
  const network = { ...read, length: read.length ?? read.cost };
  const balances =
    nodes === undefined ? undefined : await loadFile(nodes, flags, (...table) => parseBalances(network, ...table));
  const ends = (sign: number): string[] | undefined =>
    balances?.flatMap(({ node, demand }) => (sign * demand > 0 ? node : []));
  const problem: PathProblem = {
    kind: "path-interdiction",
    network,
    source: terminal("--from", flags.from, ends(-1) ?? network.sources),
    sink: terminal("--to", flags.to, ends(1) ?? network.sinks),
    scenarios:
      scenarios === undefined
        ? undefined
        : await loadFile(scenarios, flags, (...table) => parsePathScenarios(network, ...table)),
    ...{ budget, threshold, risk, follower, penalty },
  };
  if (balances?.some(({ demand }) => Math.abs(demand) !== 1))
    note("Lengths are for one unit, whatever the amounts in SupplyDemand.");
  (await import("@chancery/interdiction/path")).checkPathProblem(problem);
  return problem;
}
