import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as io from "../src/index.js";
import { byNames } from "./helpers.js";

function example(path: string, language: string) {
  const page = readFileSync(new URL(path, import.meta.url), "utf8");
  return page.split(`\`\`\`${language}\n`)[1].split("```")[0];
}

test("the README's example runs", async () => {
  const printed: string[] = [];
  const body = example("../README.md", "js").replace(/import (.*) from "@chancery\/io"/, "const $1 = io");
  const output = { log: (text: string) => printed.push(text), warn: () => undefined };
  await new Function("io", "console", `return (async () => { ${body} })()`)(io, output);
  expect((await io.parseProblemJson(printed[0])).uncertainty?.scenarios?.count).toBe(4);
});

test("the examples of the formats are read", async () => {
  const page = "../../../docs/formats.md";
  expect(byNames(io.parseLp(example(page, "lp")))).toMatchObject({ constant: 10, products: [["y", "y", 2]] });
  expect((await io.parseProblemJson(example(page, "json"))).chance[0].name).toBe("service");
  const model = io.parseLp("min\n wind\nst\n water_need: water >= 0\n power_need: power >= 0\nend");
  const problem = await io.withScenarios(model, example(page, "csv"), { risk: 0.2 });
  expect(problem.uncertainty?.scenarios?.values).toHaveLength(9);
});
