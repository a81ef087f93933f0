import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { mkdir, open } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { PLAN, workshop } from "./run.js";

test("the summary has the allowed risk and the achieved reliability, and a saved result starts a run", async () => {
  const { run, json, path } = workshop();
  const { code, stdout, stderr } = await run(`solve plan.lp --scenarios days.csv --risk 30% --out first.json`);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Status +optimal\nObjective +3625 /);
  expect(stdout).toMatch(/Allowed risk +Achieved reliability\n.+ 30% +75%\n/);
  expect(stdout).toMatch(/water +12.5\npower +1200\n/);
  expect(stderr).toMatch(/^note: .*day.*\n$/);
  expect(JSON.parse(readFileSync(path("first.json"), "utf8")).objective).toBeCloseTo(3625);
  const second = await json(`solve ${PLAN} --method scenario --backend glpk --start first.json --out second.csv`);
  expect(second).toMatchObject({ method: "scenario", backend: "glpk", values: { water: 12.5, power: 1200 } });
  expect(readFileSync(path("second.csv"), "utf8")).toMatch(/water,12.5/);
});

test("groups of rows take their own risks, and one above 50% draws a warning", async () => {
  const { stdout, stderr } = await workshop().run(
    `solve ${PLAN} --chance water*@75% --chance power_need --method big-m --json`,
  );
  expect(JSON.parse(stdout).objective).toBeCloseTo(2 * 9 + 3 * 1200);
  expect(stderr).toMatch(/warning: A risk of 75% .* 25%/);
});

test("no solution is exit 1, and a risk without uncertainty is not passed over", async () => {
  const { run } = workshop({ "none.lp": "Minimize\n x\nSubject To\n c: x <= -1\nEnd\n" });
  expect(await run("solve none.lp --risk 5%")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/infeasible/),
    stderr: expect.stringMatching(/warning: --risk has no effect/),
  });
});

test.each([
  ["solve missing.lp", /missing\.lp/],
  ["solve plan.lp --scenarios bad.csv --risk 5%", /bad\.csv, line 3/],
  ["solve plan.lp --scenarios days.csv --risk 95", /probability of failure/],
  ["solve plan.lp --individual", /--scenarios/],
  [`solve ${PLAN} --method bigm`, /Did you mean "big-m"/],
  [`solve ${PLAN} --method cvar-band --set shrink=2`, /shrink must be/],
  [`solve ${PLAN} --time-limit 5s`, /must be a number/],
  [`solve ${PLAN} --out nowhere/result.json`, /no folder nowhere/],
  [`solve ${PLAN} --out result.txt`, /\.json or \.csv/],
  [`solve ${PLAN} --out link.csv`, /overwrite this input/],
  ["slove", /Did you mean solve/],
])("%s is exit 2 with its cause, and writes nothing", async (line, cause) => {
  const { run, path } = workshop({ "bad.csv": "water_need\n1\n2x\n3\n" });
  symlinkSync("days.csv", path("link.csv"));
  const before = readdirSync(path("."));
  const { code, stdout, stderr } = await run(line);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(readdirSync(path("."))).toEqual(before);
});

test("a result that cannot be saved is printed whole", async () => {
  const { run, path } = workshop();
  // The command waits at this pipe for its model, which is after it has checked --out.
  execFileSync("mkfifo", [path("piped.lp")]);
  const running = run("solve piped.lp --out result.json");
  const pipe = await open(path("piped.lp"), "w");
  await mkdir(path("result.json"));
  await pipe.writeFile(readFileSync(path("plan.lp")));
  await pipe.close();
  const { code, stdout, stderr } = await running;
  expect(code).toBe(2);
  expect(stderr).toMatch(/result\.json/);
  expect(JSON.parse(stdout).values).toEqual({ water: 0, power: 0 });
});

test("Ctrl-C prints the best point, which a terminal has seen live", async () => {
  // Market split: a proof is out of reach.
  const items = Array.from({ length: 60 }, (_, j) => `x${j}`);
  const rows = [1, 2, 3, 4, 5, 6, 7].map((i) => {
    const terms = items.map((item, j) => `${Math.floor(50 + 49 * Math.sin(i * (j + 1) ** 2))} ${item}`);
    return ` ${terms.join(" + ")} + s${i} = 1500`;
  });
  const objective = rows.map((_, i) => `s${i + 1}`).join(" + ");
  const model = `Minimize\n ${objective}\nSubject To\n${rows.join("\n")}\nBinaries\n ${items.join(" ")}\nEnd\n`;
  const onStart = (child) =>
    child.stderr.on("data", (text) => {
      // Twice, as under npm.
      if (/best \d/.test(text) && !child.killed) for (const _ of [1, 2]) child.kill("SIGINT");
    });
  const { run } = workshop({ "split.lp": model });
  const { code, stdout } = await run("solve split.lp --time-limit 100 --json", { onStart, terminal: true });
  expect(JSON.parse(stdout)).toMatchObject({ status: "feasible", limit: "interrupt" });
  expect(code).toBe(0);
});

test("a large result arrives whole through a pipe, and a reader may leave early", async () => {
  const names = Array.from({ length: 5000 }, (_, j) => `a_rather_long_name_for_the_variable_number_${j}`);
  const { run, json } = workshop({ "wide.lp": `Minimize\n ${names.join("\n + ")}\nSubject To\nEnd\n` });
  expect(Object.keys((await json("solve wide.lp --method scenario")).values)).toEqual(names);
  const cut = await run("solve wide.lp --method scenario --json", { onStart: (child) => child.stdout.destroy() });
  expect(cut).toMatchObject({ code: 0, stderr: "" });
});

test("the shipped example is solved as its README says", async () => {
  const folder = fileURLToPath(new URL("../../../examples/dairy/", import.meta.url));
  const read = (name) => readFileSync(folder + name, "utf8");
  const { run } = workshop({ "plan.lp": read("plan.lp"), "demand.csv": read("demand.csv") });
  const { stdout } = await run("solve plan.lp --scenarios demand.csv --risk 5%");
  expect(stdout).toMatch(/Status +optimal/);
  expect(read("README.md")).toContain(stdout.match(/Objective +\d+/)[0]);
  expect(execFileSync(process.execPath, [`${folder}make-demand.mjs`], { encoding: "utf8" })).toBe(read("demand.csv"));
});
