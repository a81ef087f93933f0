import { InputError, SolverError, UnsupportedError } from "@chancery/core";
import { EXIT } from "./exit.js";
import { printableLines, say } from "./output/terminal.js";

/** Explains an error on stderr and gives its exit code. Only a fault of ours shows a stack trace. */
export function reportFailure(error: unknown): number {
  if (error instanceof InputError || error instanceof UnsupportedError) {
    say("error", error.message);
    return EXIT.badInput;
  }
  if (error instanceof SolverError) {
    say("error", `the solver failed: ${error.message.replace(/\.$/, "")}. Another --backend or --method may succeed.`);
    return EXIT.fault;
  }
  say("error", "this is a fault in Chancery, not in your input. Please report it with the lines below.");
  process.stderr.write(`${printableLines((error instanceof Error && error.stack) || String(error))}\n`);
  return EXIT.fault;
}
