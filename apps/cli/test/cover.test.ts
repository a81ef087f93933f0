import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workshop } from "./run.js";

const example = (path) => readFileSync(new URL(`../../../examples/${path}`, import.meta.url), "utf8");
const FILES = Object.fromEntries(
  ["ambulances/stations.csv", "ambulances/calls.csv", "sensors/sensors.csv", "sensors/weather.csv"].map((path) => [
    path.split("/")[1],
    example(path),
  ]),
);
const manual = readFileSync(new URL("../../../docs/covering.md", import.meta.url), "utf8");
const sessions = [...manual.matchAll(/```console\n\$ chancery (.*)\n([^`]*)```/g)].map(([, line, output]) => [
  line,
  output,
]);

test.each(sessions)("the manual is right about %s", async (line, output) => {
  expect(await workshop(FILES).run(line)).toMatchObject({ code: 0, stdout: expect.stringContaining(output) });
});

test("a result numbers the chosen sets, and a sampler can stand in for the table", async () => {
  const { json, path } = workshop({ "matrix.txt": "3 3\n1 1 5\n2 1 3\n2 2 3\n1 2\n" });
  const result = await json(
    "cover matrix.txt --sampler circular --samples 2000 --risk 1% --method benders --out saved.json",
  );
  expect(result).toMatchObject({ status: "optimal", objective: 2, method: "benders", chosen: [1, 2], uncovered: [] });
  expect(JSON.parse(readFileSync(path("saved.json"), "utf8")).chosen).toEqual(result.chosen);
});

test("an item that no set covers is named, with exit code 1", async () => {
  const { code, stderr } = await workshop({ "matrix.txt": "2 1\n1\n1 1\n0\n" }).run("cover matrix.txt");
  expect([code, stderr]).toEqual([1, expect.stringContaining('No set covers item "2"')]);
});

test("solve reads a covering problem from JSON", async () => {
  const { stdout } = await workshop({ "town.json": manual.split("```json\n")[1].split("```")[0] }).run(
    "solve town.json",
  );
  expect(stdout).toContain("Items left uncovered (1 of 2)\n  Marsh");
});

test.each([
  ["stations.csv --scenarios calls.csv", "no risk is given"],
  ["stations.csv --scenarios calls.csv --target 2", "--target does not go with --scenarios"],
  ["sensors.csv --target 2 --risk 5% --model threshold", 'the probabilities of item "Hall" add up to 2.6'],
])("cover %s is refused", async (line, message) => {
  const { code, stderr } = await workshop(FILES).run(`cover ${line}`);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
