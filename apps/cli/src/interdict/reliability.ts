import { InputError } from "@chancery/core";
import type { ReliabilityProblem, Trip } from "@chancery/interdiction/reliability";
import type { Command } from "commander";
import { decimal, single } from "../flags/values.js";
import { runSearch } from "../search.js";
import { addInterdictFlags, type InterdictFlags, loadFile, loadNetwork } from "./shared.js";

const KIND = "reliability-interdiction";

const EXAMPLES = `
Arc columns: from, to, pass, pass_interdicted (empty where no sensor is
possible), and optionally id, interdiction_cost and attackable.

Examples:
  chancery interdict reliability border.csv --scenarios trips.csv --budget 3
  chancery interdict reliability border.csv --from port --to city --budget 3`;

interface Flags extends InterdictFlags {
  readonly budget: number;
  readonly scenarios?: string;
  readonly from?: string;
  readonly to?: string;
}

export function defineReliability(command: Command): void {
  command
    .summary("place sensors against an evader")
    .description("Place sensors so that an evader who takes the most reliable path is least likely to pass undetected.")
    .argument("<arcs>", "a table of arcs (CSV, TSV, xlsx); - is standard input")
    .optionsGroup("Problem:")
    .requiredOption("--budget <amount>", "what may be spent", decimal)
    .option("--scenarios <table>", "a line per trip, with columns origin, destination and probability", single)
    .option("--from <node>", "the origin of a single trip, in place of the table", single)
    .option("--to <node>", "its destination", single);
  addInterdictFlags(command, KIND, EXAMPLES).action((arcs: string, flags: Flags) =>
    runSearch(flags, { inputs: [arcs, flags.scenarios], kind: KIND, load: () => load(arcs, flags) }),
  );
}

async function load(arcs: string, flags: Flags): Promise<ReliabilityProblem> {
  const { budget, scenarios, from, to } = flags;
  const network = await loadNetwork(arcs, flags);
  let trips: readonly Trip[];
  if (scenarios !== undefined && from === undefined && to === undefined) {
    const { parseTrips } = await import("@chancery/interdiction/read");
    trips = await loadFile(scenarios, flags, (...table) => parseTrips(network, ...table));
  } else if (scenarios === undefined && from !== undefined && to !== undefined) {
    trips = [{ origin: from, destination: to, probability: 1 }];
  } else throw new InputError("give the evader's trips either with --scenarios, or with --from and --to");
  const problem: ReliabilityProblem = { kind: KIND, network, trips, budget };
  (await import("@chancery/interdiction/reliability")).checkReliabilityProblem(problem);
  return problem;
}
