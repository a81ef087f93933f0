import { InputError } from "@chancery/core";
import { listMethods, type MethodInfo, type Setting } from "@chancery/solve";
import { kebabCase } from "@chancery/solve/internal";
import type { Command } from "commander";
import { addProblemFlags, givenProblemFlags, MODEL_HELP, type ProblemFlags } from "../flags/problem.js";
import { print, printable, printableLines } from "../output/terminal.js";
import { wrap } from "../output/text.js";

const EXAMPLES = `
Examples:
  chancery methods
  chancery methods plan.lp --scenarios demand.csv --risk 5%`;

export function define(command: Command): void {
  command
    .description("List the methods of solve with their settings. Given a model, say which of them can take it.")
    .argument("[model]", MODEL_HELP);
  addProblemFlags(command);
  command.optionsGroup("Output:").option("--json", "print the list as JSON").addHelpText("after", EXAMPLES).action(run);
}

async function run(model: string | undefined, flags: ProblemFlags & { json?: boolean }): Promise<void> {
  const [stray] = givenProblemFlags(flags);
  if (model === undefined && stray) throw new InputError(`${stray} needs a model`, { remedy: "Name its file" });
  const problem = model === undefined ? undefined : await (await import("../input.js")).loadAnyProblem(model, flags);
  const methods = listMethods(problem).map((method) => ({
    ...method,
    settings: Object.fromEntries(Object.entries(method.settings).map(([name, setting]) => [kebabCase(name), setting])),
  }));
  await print(flags.json ? printableLines(`${JSON.stringify(methods, null, 2)}\n`) : methods.map(describe).join("\n"));
}

function describe({ name, summary, source, guarantee, settings, fits, obstacle = "" }: MethodInfo): string {
  if (fits === false) return `${name} (does not fit)\n${wrap(`It ${printable(obstacle)}.`, 2)}`;
  return [
    `${name}${fits ? " (fits)" : ""}\n`,
    wrap(summary, 2),
    wrap(`Gives: ${guarantee}`, 2),
    wrap(`Source: ${source}`, 2),
    ...Object.entries(settings).map(
      ([key, setting]) => `  --set ${key}=${placeholder(setting)}\n${wrap(setting.description, 6)}`,
    ),
  ].join("");
}

function placeholder(setting: Setting): string {
  if (setting.type === "choice") return setting.choices.join("|");
  return setting.type === "boolean" ? "true|false" : setting.type.toUpperCase();
}
