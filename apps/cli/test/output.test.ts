import { buildProblem } from "@chancery/core";
import { expect, onTestFinished, test, vi } from "vitest";
import { ProgressLine } from "../src/output/progress-line.js";
import { summarise } from "../src/output/summary.js";
import { printable, printableLines } from "../src/output/terminal.js";
import { figure, percent } from "../src/output/text.js";

const HOSTILE = "a\u001b[2J\u009b\r\n\u202eb";
const summaryOf = (values, chance = []) => {
  const result = { status: "feasible", objective: 1, bound: null, gap: null, method: "cvar", seconds: 0 };
  return summarise({ ...result, values, chance }, buildProblem().build());
};

test("control characters in names never reach the terminal, and JSON keeps them", () => {
  const shown = "a\\u001b[2J\\u009b\\u000d\\u000a\\u202eb";
  expect(printable(HOSTILE)).toBe(shown);
  expect(summaryOf({ [HOSTILE]: 1 }, [{ name: HOSTILE, risk: 0, violation: 0 }]).split(shown)).toHaveLength(3);
  const json = printableLines(JSON.stringify({ [HOSTILE]: 1 }, null, 2));
  expect(json).toMatch(/^[ -~\n]+$/);
  expect(JSON.parse(json)).toEqual({ [HOSTILE]: 1 });
});

test("a long decision is cut short, and says what it leaves out", () => {
  const summary = summaryOf(Object.fromEntries(Array.from({ length: 100 }, (_, j) => [`x${j}`, j % 2])));
  expect(summary.match(/^x\d+ +1$/gm)).toHaveLength(20);
  expect(summary).toMatch(/30 more.*\nNot listed: 50 variables at 0/);
});

test("figures are rounded for reading, but never up to certainty", () => {
  expect([1 / 3, 123456789, 123456789.4, -2e-9].map((value) => figure(value))).toEqual([
    "0.3333333",
    "123456789",
    "123456789",
    "-2e-9",
  ]);
  expect([0.05, 0.95068, 0.999999, 1].map((share) => percent(share))).toEqual(["5%", "95.07%", "99.9999%", "100%"]);
});

test("the progress line ticks on a terminal, fits it, and is cleared", () => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.unstubAllEnvs().useRealTimers());
  const [terminal, pipe] = [true, false].map((isTTY) => ({ isTTY, columns: 40, write: vi.fn() }));
  const lines = [terminal, pipe].map((stream) => new ProgressLine(stream));
  for (const line of lines) line.update({ stage: "searching", seconds: 1, objective: 10, bound: 9, gap: 0.1 });
  vi.advanceTimersByTime(2000);
  expect(terminal.write).toHaveBeenLastCalledWith("\r\u001b[K3.0 s  best 10  bound 9  gap 10%  searc");
  for (const line of lines) line.clear();
  vi.advanceTimersByTime(2000);
  expect(terminal.write).toHaveBeenLastCalledWith("\r\u001b[K");
  expect(pipe.write).not.toHaveBeenCalled();
});
