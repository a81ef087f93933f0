import { InputError, type LinearProblem } from "@chancery/core";
import { compileProblem, Reformulation, withWasserstein } from "@chancery/core/internal";
import { formatLp, formatMps, formatProblemJson } from "@chancery/io";
import { writeFileAtomic } from "@chancery/io/node";
import { type BackendName, findMethod, loadBackend, parseSettings } from "@chancery/solve/internal";
import { type Command, Option } from "commander";
import { addProblemFlags, MODEL_HELP, type ProblemFlags } from "../flags/problem.js";
import { addRobustnessFlags, ballOf, type RobustnessFlags } from "../flags/robustness.js";
import { backendOption } from "../flags/solver.js";
import { decimal, repeated } from "../flags/values.js";
import { loadProblem } from "../input.js";
import { checkOutFile, formatOfFile } from "../output/out-file.js";
import { note, print, printableLines, say } from "../output/terminal.js";
import { counted } from "../output/text.js";

interface BigMFlags extends RobustnessFlags {
  readonly backend?: BackendName;
  readonly timeLimit?: number;
  readonly set?: readonly string[];
}

const FORMS = {
  "big-m": async (
    problem: LinearProblem,
    { backend = "highs", timeLimit, set = [], ...flags }: BigMFlags,
  ): Promise<LinearProblem> => {
    const { bigMFormulation } = await import("@chancery/exact");
    const settings = parseSettings(findMethod("big-m"), set);
    return bigMFormulation(problem, {
      ...settings,
      timeLimit,
      wasserstein: ballOf(flags),
      backend: await loadBackend(backend),
    });
  },
  cvar: async (problem: LinearProblem, flags: RobustnessFlags): Promise<LinearProblem> =>
    (await import("@chancery/cvar")).cvarFormulation(problem, { wasserstein: ballOf(flags) }),
  scenario: async (problem: LinearProblem, flags: RobustnessFlags): Promise<LinearProblem> => {
    const program = withWasserstein(compileProblem(problem), ballOf(flags) ?? { radius: 0 });
    const model = new Reformulation(program);
    for (const block of program.blocks) model.enforce(block);
    return model.build();
  },
};

const WRITERS = { lp: formatLp, mps: formatMps, json: formatProblemJson };
type Format = keyof typeof WRITERS;
const FORMATS = Object.keys(WRITERS) as Format[];

interface ExportFlags extends ProblemFlags, BigMFlags {
  readonly method?: keyof typeof FORMS;
  readonly format?: Format;
  readonly out?: string;
}

const EXAMPLES = `
Examples:
  The exact mixed-integer model, with every M derived:
    chancery export plan.lp --scenarios demand.csv --risk 5% --out exact.mps
  The CVaR approximation, on stdout:
    chancery export plan.lp --scenarios demand.csv --risk 5% --method cvar
  The model, the scenarios and the risk in one file:
    chancery export plan.lp --scenarios demand.csv --risk 5% --out problem.json`;

export function define(command: Command): void {
  command
    .description("Write a problem as an ordinary LP or MPS model that any solver takes, or whole as JSON.")
    .argument("<model>", MODEL_HELP);
  addProblemFlags(command);
  addRobustnessFlags(command);
  command
    .optionsGroup("Output:")
    .addOption(
      new Option("--method <name>", "the reformulation; by default big-m, and none for JSON").choices(
        Object.keys(FORMS),
      ),
    )
    .addOption(new Option("--format <format>", "by default that of --out, or else lp").choices(FORMATS))
    .option("--out <file>", "write to this file instead of stdout")
    .optionsGroup("Deriving each M of big-m:")
    .option("--set <key=value>", "a setting of big-m, as `chancery methods` lists them", repeated)
    .addOption(backendOption("the solver (default: highs)"))
    .option("--time-limit <seconds>", "give up then (default: 60)", decimal)
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(model: string, flags: ExportFlags): Promise<void> {
  const { out } = flags;
  const format = chooseFormat(flags);
  if (out !== undefined) checkOutFile(out, [model, flags.scenarios]);
  const problem = await reformulate(await loadProblem(model, flags), format, flags);
  const text = WRITERS[format](problem, { onNotice: note });
  if (out === undefined) return print(process.stdout.isTTY ? printableLines(text) : text);
  await writeFileAtomic(out, text);
  const { variables, rows } = problem;
  note(`Wrote ${out}: ${counted(variables.names.length, "variable")}, ${counted(rows.names.length, "row")}.`);
}

function chooseFormat({ format, out }: ExportFlags): Format {
  const named = out === undefined ? "lp" : formatOfFile(out, FORMATS);
  if (out !== undefined && format && named && named !== format) {
    throw new InputError(`--format ${format} contradicts the name ${out}`, { remedy: "Leave out --format" });
  }
  const chosen = format ?? named;
  if (chosen) return chosen;
  throw new InputError(`the name ${out} does not say which format to write`, {
    remedy: "End it in .lp, .mps or .json, or give --format",
  });
}

async function reformulate(problem: LinearProblem, format: Format, flags: ExportFlags): Promise<LinearProblem> {
  const certain = !problem.uncertainty && problem.chance.length === 0;
  if (certain && flags.method) say("warning", "--method has no effect: the model has no uncertainty.");
  const method = certain ? undefined : (flags.method ?? (format === "json" ? undefined : "big-m"));
  if (method !== "big-m" && (flags.set ?? flags.backend ?? flags.timeLimit) !== undefined) {
    say("warning", "--set, --backend and --time-limit have no effect: they are for big-m.");
  }
  if (!method && ballOf(flags)) say("warning", "--wasserstein has no effect: only a reformulation can hold it.");
  return method ? FORMS[method](problem, flags) : problem;
}
