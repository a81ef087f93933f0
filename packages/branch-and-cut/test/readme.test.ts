import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as engine from "../src/index.js";
import { backends } from "./backends.js";

const readme = readFileSync(new URL("../README.md", import.meta.url), "utf8");
const example = readme.split("```js\n")[1].split("```")[0];

it.each(backends)("the README's tour is the shortest on $name", (backend) => {
  const body = example.replace(/^import .*$/gm, "").replace("(await loadHighs())", "backend");
  const printed: unknown[] = [];
  const scope = { ...engine, backend, console: { log: (...words: unknown[]) => printed.push(...words) } };
  const { cities, length } = new Function(...Object.keys(scope), `${body}; return { cities, length };`)(
    ...Object.values(scope),
  );
  const shortest = (from: number, rest: number[]): number =>
    rest.length === 0
      ? length([from, 0])
      : Math.min(...rest.map((to, k) => length([from, to]) + shortest(to, rest.toSpliced(k, 1))));
  const best = shortest(0, [...cities.keys()].slice(1));
  expect(printed).toEqual(["closed", best, best]);
  expect(example).toContain(`// closed ${best} ${best}`);
});
