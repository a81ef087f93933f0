import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

const BIN = fileURLToPath(new URL("../dist/chancery.js", import.meta.url));
// Optimising the solver's WebAssembly costs more than these tiny problems do.
const NODE_FLAGS = ["--liftoff-only"];
const AS_TERMINAL = ["--import", "data:text/javascript,process.stderr.isTTY = true"];

// With one of four days allowed to fail, Tuesday is given up: 2 · 12.5 + 3 · 1200 = 3625.
const FILES = {
  "plan.lp": "Minimize\n cost: 2 water + 3 power\nSubject To\n water_need: water >= 0\n power_need: power >= 0\nEnd\n",
  "days.csv": "day,water_need,power_need\nMon,10.5,1000\nTue,11,1900\nWed,12.5,1200\nThu,9,1100\n",
};
export const PLAN = "plan.lp --scenarios days.csv --risk 25%";

/** A folder with these files and the small plan, in which the built command runs. */
export function workshop(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "chancery-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries({ ...FILES, ...files })) writeFileSync(join(cwd, name), text);
  const run = (line, { onStart = (_child) => {}, terminal = false } = {}) => {
    const words = line.split(" ").filter(Boolean);
    const env = { ...process.env, TERM: "xterm" };
    const child = spawn(process.execPath, [...NODE_FLAGS, ...(terminal ? AS_TERMINAL : []), BIN, ...words], {
      cwd,
      env,
    });
    const output = { stdout: "", stderr: "" };
    for (const name of Object.keys(output))
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    onStart(child);
    return new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
  };
  const json = async (line) => {
    const { code, stdout, stderr } = await run(`${line} --json`);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { run, json, path: (name) => join(cwd, name) };
}
