import { InputError } from "@chancery/core";
import { firstIndices } from "@chancery/core/internal";
import {
  asModel,
  bitTable,
  type CorrelatedCoveringProblem,
  type Coverage,
  type CoveringProblem,
  type DemandTable,
  lawsOf,
  type PartialCoveringProblem,
  parseCoverage,
  parseCoveringJson,
  parseDemand,
  parsePairs,
  type SetCoveringProblem,
  sampleDemand,
} from "@chancery/covering";
import { checkCovering } from "@chancery/covering/internal";
import type { TableOptions } from "@chancery/io";
import { fileSource } from "@chancery/io/node";
import { fileName, warnOfHighRisks } from "../input.js";
import { note, say } from "../output/terminal.js";
import { type CoverFlags, isJson, kindOfFlags } from "./flags.js";
import { sampledLaws } from "./view.js";

const DEFAULT_SAMPLES = 10_000;

/** The checked problem that a matrix and the flags describe together. */
export async function loadCovering(path: string, flags: CoverFlags): Promise<CoveringProblem> {
  if (isJson(path)) return parseCoveringJson(fileSource(path), reading(path, {}));
  // A sheet belongs to the second table where there is one.
  const alone = flags.scenarios === undefined && flags.pairs === undefined;
  const data = scaled(
    await parseCoverage(fileSource(path), reading(path, alone ? flags : { ...flags, sheet: undefined })),
    flags,
  );
  const certain = !data.states && data.coverage.values.every((value) => value === 1);
  const kind = kindOfFlags(path, flags) ?? (certain ? "set-covering" : "correlated-covering");
  if (data.states && kind !== "correlated-covering") {
    throw new InputError("a table with states gives each item its own risk", {
      file: path,
      remedy: "Leave out --target and the demand",
    });
  }
  const problem = await { "set-covering": withDemand, "partial-covering": withTarget, "correlated-covering": withLaws }[
    kind
  ](data, flags);
  checkCovering(problem);
  if (flags.risk !== undefined) warnOfHighRisks([flags.risk]);
  return problem;
}

function reading(path: string, { sheet, delimiter, decimal }: CoverFlags): TableOptions {
  return { file: fileName(path), onNotice: note, sheet, delimiter, decimal };
}

function refuse(reason: string, remedy?: string): never {
  throw new InputError(reason, { remedy });
}

function riskOf({ risk }: CoverFlags): number {
  return risk ?? refuse("no risk is given", "Say how often the cover may fail, as in --risk 5%");
}

function scaled(data: Coverage, { probability }: CoverFlags): Coverage {
  if (probability === undefined) return data;
  if (!(probability >= 0 && probability <= 1)) refuse(`--probability must be from 0 to 1, not ${probability}`);
  if (data.states || data.coverage.values.some((value) => value !== 1))
    refuse("--probability needs a matrix of 0 and 1");
  return { ...data, coverage: { ...data.coverage, values: data.coverage.values.map(() => probability) } };
}

async function withDemand(data: Coverage, flags: CoverFlags): Promise<SetCoveringProblem> {
  const { scenarios, sampler, samples, samplerBlocks, blocks, seed } = flags;
  const count = data.items.length;
  const problemOf = (table: DemandTable, risk: number): SetCoveringProblem => ({
    kind: "set-covering",
    ...data,
    demand: [{ ...table, blockSize: blocks }],
    risk,
  });
  if (scenarios !== undefined && sampler) refuse("--sampler does not go with --scenarios");
  if (!sampler && (samples ?? samplerBlocks) !== undefined) refuse("--samples and --sampler-blocks need --sampler");
  if (scenarios === undefined && !sampler) {
    if (blocks !== undefined) refuse("--blocks needs --scenarios or --sampler");
    if (flags.risk !== undefined)
      say("warning", "--risk has no effect: nothing is uncertain. Give a table with --scenarios.");
    return problemOf({ items: firstIndices(count), ...bitTable(count, [firstIndices(count)]) }, 0);
  }
  const risk = riskOf(flags);
  if (scenarios !== undefined)
    return problemOf(await parseDemand(fileSource(scenarios), data.items, reading(scenarios, flags)), risk);
  const blockSize = samplerBlocks ?? blocks;
  const { law, table } = sampleDemand({
    shape: sampler ?? "circular",
    items: count,
    scenarios: samples ?? DEFAULT_SAMPLES,
    blockSize,
    seed,
  });
  const problem = problemOf(table, risk);
  sampledLaws.set(problem, law);
  return problem;
}

function withTarget(data: Coverage, flags: CoverFlags): PartialCoveringProblem {
  const { model = "independent", target = data.items.length } = flags;
  if (model !== "independent" && model !== "threshold")
    refuse(`--model ${model} does not go with --target`, "Use independent or threshold");
  return { kind: "partial-covering", ...data, model, target, risk: riskOf(flags) };
}

async function withLaws(data: Coverage, flags: CoverFlags): Promise<CorrelatedCoveringProblem> {
  const { model, pairs, budget, compare, risk } = flags;
  const { goal = compare || (budget !== undefined && risk === undefined) ? "least" : "cost" } = flags;
  if (model === "threshold") refuse("--model threshold needs --target");
  if (pairs !== undefined && model && model !== "pairwise") refuse(`--pairs does not go with --model ${model}`);
  if (model === "mixture" && !data.states) refuse("--model mixture needs a table with the columns state and prior");
  if (goal !== "cost" && risk !== undefined) refuse(`--risk does not go with the goal ${goal}`, "Give a --budget");
  if (model === "pairwise" && pairs === undefined && !data.states)
    note("Without --pairs, all sets are taken as uncorrelated.");
  const laws =
    pairs === undefined
      ? lawsOf(data).map((law) => asModel(law, model ?? law.model))
      : await parsePairs(fileSource(pairs), data, reading(pairs, flags));
  const risks = goal === "cost" ? new Float64Array(laws.length).fill(riskOf(flags)) : undefined;
  return { kind: "correlated-covering", sets: data.sets, items: data.items, laws, goal, risks, budget };
}
