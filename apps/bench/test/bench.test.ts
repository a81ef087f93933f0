import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { measure } from "../dist/harness/measure.js";

const cwd = fileURLToPath(new URL(".", import.meta.url));
const bench = (line, ...more) =>
  spawnSync(process.execPath, ["../dist/bench.js", ...line.split(" ").filter(Boolean), ...more], {
    cwd,
    encoding: "utf8",
  });

function scratchFile(name) {
  const folder = mkdtempSync(join(tmpdir(), "chancery-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}

it("measures, compares, skips and judges", () => {
  const out = scratchFile("results.json");
  const { status, stdout, stderr } = bench("small-suite.js --case sound absent --out", out);
  expect(status, stderr).toBe(3);
  expect(stdout).toMatch(/sound +cvar +highs +feasible .*× +-\d/);
  expect(stdout).toMatch(/skipped: absent: it needs nothing.txt/);
  const [{ measurements, claims }] = JSON.parse(readFileSync(out, "utf8")).suites;
  const [exact, cautious] = measurements;
  expect(exact).toMatchObject({ runner: "plain-big-m", status: "optimal", faults: [] });
  expect(cautious.against["plain-big-m"].gain).toBeCloseTo(1 - cautious.objective / exact.objective, 12);
  expect(cautious.megabytes).toBeGreaterThan(10);
  expect(claims.map(({ verdict }) => verdict)).toEqual(["held", "not held", "skipped"]);
});

it("fails on a false bound and on a crash", () => {
  const out = scratchFile("results.csv");
  const { status, stdout } = bench("small-suite.js --method boast crash --out", out);
  expect(status).toBe(1);
  expect(stdout).toMatch(/WRONG: boast on faulty.*cuts off the known optimum/);
  expect(stdout).toMatch(/FAILED: crash on faulty.*exit code 7/);
  expect(readFileSync(out, "utf8")).toMatch(/^small-suite,faulty,boast,highs,wrong,"its bound [^"]+",no-solution,/m);
});

it("gives up on a runner that hangs", async () => {
  const module = new URL("small-suite.js", import.meta.url).href;
  const outcome = await measure({ module, case: "faulty", runner: "hang", backend: "highs", timeLimit: 1 }, 0.05);
  expect(outcome).toEqual({ outcome: "failed", reason: expect.stringMatching(/no answer/) });
});

it("loads every shipped suite, whose claims then name real measurements", () => {
  const { status, stdout, stderr } = bench("");
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^main-job .*^table-4 /ms);
});

it.each([
  ["nothing", /no suite "nothing"/],
  ["scale --data nowhere", /no such folder/],
  ["scale --method cvar", /selects nothing/],
  ["scale --out nowhere/results.csv", /cannot be written/],
])("refuses %s before it runs", (line, message) => {
  const { status, stderr } = bench(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
