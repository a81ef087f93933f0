import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { formatMps, formatProblemJson, parseLp } from "../src/index.js";
import { fileFailure } from "../src/node/failure.js";
import { readProblem, readResult, readScenarios, writeFileAtomic } from "../src/node.js";
import { refusal } from "./helpers.js";

const folder = fs.mkdtempSync(join(tmpdir(), "chancery-io-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function file(name: string, content: string | Uint8Array) {
  fs.writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const LP = "\\ A plan\nMinimize\n cost: bière\nSubject To\n need: bière >= 1\nEnd\n";
const plan = parseLp(LP);

test.each<[string, string | Uint8Array]>([
  ["plan.LP", LP],
  ["latin.lp", Buffer.from(LP, "latin1")],
  ["wide.lp", Buffer.from(`\uFEFF${LP}`, "utf16le")],
  ["plan.mps.gz", gzipSync(formatMps(plan))],
  ["zipped.lp", gzipSync(LP)],
  ["lp.txt", LP],
  ["mps", `* A plan\n${formatMps(plan)}`],
  ["json", formatProblemJson(plan)],
])("reads %s", async (name, content) => {
  expect(await readProblem(file(name, content))).toEqual(plan);
});

test("reads a table and a result", async () => {
  const problem = await readScenarios(plan, file("days.csv.gz", gzipSync("need\n1\n2\n")), { risk: 0.5 });
  expect(problem.uncertainty?.scenarios?.values).toEqual(Float64Array.of(1, 2));
  expect((await readResult(fileURLToPath(new URL("fixtures/result-1.json", import.meta.url)))).objective).toBe(27.625);
});

test("a file that cannot be read is named", async () => {
  const huge = file("huge.lp", "");
  fs.truncateSync(huge, 500_000_001);
  const cases: [string, string][] = [
    [join(folder, "missing.lp"), "there is no such file"],
    [folder, "this is a folder"],
    [file("empty.lp", ""), "the file is empty"],
    [file("cut.lp.gz", gzipSync(LP).subarray(0, 20)), "the gzip data is damaged"],
    [file("days.csv", "need\n1\n"), "this is not an LP, MPS or JSON model"],
    [huge, "more than 500,000,000 bytes"],
  ];
  for (const [path, reason] of cases) expect(await refusal(() => readProblem(path))).toContain(`${path}: ${reason}`);
  // The tests may run as root, whom nothing is denied.
  const denied = fileFailure(Object.assign(new Error(), { code: "EACCES" }), "plan.lp", "read");
  expect(denied).toMatchObject({ name: "InputError", message: "plan.lp: there is no permission to read it." });
});

test("writing goes through a link, keeps permissions, and leaves nothing behind", async () => {
  const place = fs.mkdtempSync(join(folder, "out-"));
  const [target, link] = [join(place, "result.json"), join(place, "link.json")];
  await writeFileAtomic(target, "old");
  fs.chmodSync(target, 0o600);
  fs.symlinkSync(target, link);
  await writeFileAtomic(link, "new");
  await expect(writeFileAtomic(target, 5 as unknown as string)).rejects.toThrow();
  expect([fs.readFileSync(target, "utf8"), fs.statSync(target).mode & 0o777]).toEqual(["new", 0o600]);
  expect(fs.readdirSync(place)).toEqual(["link.json", "result.json"]);
  expect(await refusal(() => writeFileAtomic(join(place, "no", "x"), ""))).toMatch(/no such folder/);
  expect(await refusal(() => writeFileAtomic(place, ""))).toMatch(/a folder, not a file/);
});

test("no entry point loads the schema or workbook libraries before they are needed", () => {
  const source = fileURLToPath(new URL("../src", import.meta.url));
  const reached = new Set(["index.ts", "node.ts", "internal.ts"].map((name) => join(source, name)));
  const libraries = new Set<string>();
  for (const path of reached) {
    for (const [, from] of fs.readFileSync(path, "utf8").matchAll(/^(?:import|export) (?!type )[^;"]*from "(.+)";/gm)) {
      if (from.startsWith(".")) reached.add(resolve(dirname(path), from.replace(/js$/, "ts")));
      else if (!/^node:|^@chancery\/core/.test(from)) libraries.add(from);
    }
  }
  expect([...libraries].sort()).toEqual(["leven", "papaparse"]);
});
