import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { COMMANDS } from "./commands/commands.js";
import { EXIT } from "./exit.js";
import { ignoreClosedPipes, printableLines } from "./output/terminal.js";

const CLOSING_HELP = `
Examples:
  chancery solve plan.lp --scenarios demand.csv --risk 5%
  chancery help solve

Exit codes: 0 with a solution, 1 without one, 2 for bad input or usage,
3 for a fault in Chancery.`;

/** Runs one command and sets the exit code. */
export async function runProgram(words: readonly string[]): Promise<void> {
  ignoreClosedPipes();
  try {
    await (await defineProgram(words)).parseAsync(words, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.badInput;
    else process.exitCode = (await import("./failure.js")).reportFailure(error);
  }
}

async function defineProgram(words: readonly string[]): Promise<Command> {
  const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  const program = new Command("chancery")
    .description("Optimise a model whose constraints must hold with a given probability.")
    .version(version)
    .addHelpText("after", CLOSING_HELP)
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .exitOverride();
  const wanted = words.find((word) => word !== "help" && !word.startsWith("-"));
  for (const { name, summary, load } of COMMANDS) {
    const command = program.command(name).summary(summary);
    if (name === wanted) (await load()).define(command);
  }
  return program;
}
