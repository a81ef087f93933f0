import type { Problem } from "./kinds/kinds.js";

/**
 * The problem as it is posted to a worker, and the buffers that move with it. Posting would copy the scenario table
 * twice. Here it is copied once, and not at all when it is in shared memory or the caller gives it up.
 */
export function handOver(problem: Problem, giveUp: boolean): { problem: Problem; transfer: ArrayBuffer[] } {
  if (problem.kind !== "linear") return { problem, transfer: [] };
  const { uncertainty } = problem;
  const buffer = uncertainty?.scenarios?.values.buffer;
  if (!uncertainty?.scenarios || !(buffer instanceof ArrayBuffer)) return { problem, transfer: [] };
  if (giveUp) return { problem, transfer: [buffer] };
  const values = uncertainty.scenarios.values.slice();
  const scenarios = { ...uncertainty.scenarios, values };
  return {
    problem: { ...problem, uncertainty: { entries: uncertainty.entries, scenarios } },
    transfer: [values.buffer],
  };
}
