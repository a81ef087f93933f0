import { loadHighs } from "@chancery/backend-highs";
import { buildProblem, SolverError } from "@chancery/core";
import { runLinear } from "@chancery/scenario-lp/internal";
import { expect, test, vi } from "vitest";
import { runTask } from "../src/worker/run-task.js";

const problem = buildProblem()
  .variables("x")
  .minimize({ x: 1 })
  .row("need", { x: 1 }, ">=", [1, 2, 3, 4])
  .chance("c", 0.25)
  .build();
const task = { problem, options: { timeLimit: 30 }, settings: {} };
const crash = new SolverError("aborted", { crashed: true });

/** Tools whose method takes the given steps, one per call. */
async function toolsFor(...steps) {
  const backend = await loadHighs();
  const method = vi.fn((given, options) => runLinear("test", given, options, steps.shift()));
  return { method, backend, reloadBackend: vi.fn(async () => ({ ...backend, name: "fresh" })) };
}

const offerThenThrow = (error) => (run) => {
  run.offer([5]);
  throw error;
};

test("after a crash the method goes on from the best point, on a fresh backend, in the time left", async () => {
  const tools = await toolsFor(offerThenThrow(crash), () => {});
  const types = [];
  const result = await runTask(task, tools, ({ type }) => types.push(type));
  expect(result).toMatchObject({ objective: 5, backend: "fresh" });
  expect(types.filter((type) => type !== "progress")).toEqual(["incumbent", "restart", "incumbent"]);
  const [first, second] = tools.method.mock.calls.map(([, options]) => options.timeLimit);
  expect(second).toBeLessThan(first);
});

test("the backend is reloaded once only, and for nothing but a crash", async () => {
  const twice = await toolsFor(offerThenThrow(crash), offerThenThrow(crash), () => {});
  await expect(runTask(task, twice, () => {})).rejects.toBe(crash);
  expect(twice.reloadBackend).toHaveBeenCalledTimes(1);
  const other = await toolsFor(offerThenThrow(new TypeError("oops")));
  await expect(runTask(task, other, () => {})).rejects.toThrow(TypeError);
  expect(other.reloadBackend).not.toHaveBeenCalled();
});

test("the shared flag stops the method", async () => {
  const stopFlag = new Int32Array(new SharedArrayBuffer(4));
  const tools = await toolsFor((run) => {
    expect(run.finished).toBe(false);
    stopFlag[0] = 1;
    expect(run.finished).toBe(true);
  });
  expect((await runTask({ ...task, stopFlag }, tools, () => {})).limit).toBe("interrupt");
});
