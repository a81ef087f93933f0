import { fork } from "node:child_process";
import type { ChildMessage, Outcome, Task } from "./measurement.js";

/** Solvers look at the clock only now and then, so a runner counts as hung well after its limit. */
const OVERRUN_FACTOR = 2;
const OVERRUN_SECONDS = 30;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs a task in a fresh process: as cold as a user's, with a peak memory of its own, and free to crash. */
export function measure(task: Task, patience = OVERRUN_FACTOR * task.timeLimit + OVERRUN_SECONDS): Promise<Outcome> {
  const child = fork(new URL("child.js", import.meta.url), [JSON.stringify(task)], {
    // What a solver prints must not end up in the JSON on stdout.
    stdio: ["ignore", 2, 2, "ipc"],
    // JSON would turn NaN into null, which means no claim.
    serialization: "advanced",
  });
  let outcome: Outcome | undefined;
  let timer: NodeJS.Timeout | undefined;
  const giveUp = (): void => {
    outcome = { outcome: "failed", reason: `no answer after ${patience} s, under a limit of ${task.timeLimit} s` };
    child.kill("SIGKILL");
  };
  child.on("message", (message: ChildMessage) => {
    clearTimeout(timer);
    if (message === "solving") timer = setTimeout(giveUp, Math.min(1000 * patience, LONGEST_TIMER));
    else if (message !== "checking") outcome ??= message;
  });
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      clearTimeout(timer);
      resolve(outcome ?? { outcome: "failed", reason: `the process ended with ${signal ?? `exit code ${code}`}` });
    });
  });
}
