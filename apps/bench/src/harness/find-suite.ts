import { existsSync, readdirSync } from "node:fs";
import { basename, extname } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "@chancery/core";
import { runnersOf, type Suite } from "./suite.js";

export interface FoundSuite {
  readonly name: string;
  /** The URL of its module. */
  readonly module: string;
  readonly suite: Suite;
}

const FOLDER = new URL("../suites/", import.meta.url);

/** Every file in `suites/` is a suite, so there is no list to keep. */
export function suiteNames(): string[] {
  const files = readdirSync(FOLDER).filter((file) => extname(file) === ".js");
  return files.map((file) => basename(file, ".js")).sort();
}

/** By its name, or by the path of a JavaScript module. */
export async function findSuite(word: string): Promise<FoundSuite> {
  const shipped = suiteNames().includes(word);
  if (!shipped && !(/\.m?js$/.test(word) && existsSync(word))) {
    throw new InputError(`there is no suite "${word}"`, { remedy: `The suites are ${suiteNames().join(", ")}` });
  }
  const module = (shipped ? new URL(`${word}.js`, FOLDER) : pathToFileURL(word)).href;
  return { name: basename(word, extname(word)), module, suite: await loadSuite(module) };
}

export async function loadSuite(module: string): Promise<Suite> {
  const { default: suite }: { default?: Suite } = await import(module);
  const fail = (reason: string): InputError => new InputError(reason, { file: basename(module) });
  if (!suite?.cases || !suite.claims || !suite.recheck) throw fail("the default export is not a suite");
  const runners = new Map(suite.cases.map((entry) => [entry.name, runnersOf(suite, entry).map(({ name }) => name)]));
  if (runners.size < suite.cases.length) throw fail("two cases have the same name");
  for (const [name, names] of runners) {
    if (names.length === 0) throw fail(`the case "${name}" has no runners`);
    if (new Set(names).size < names.length) throw fail(`two runners of the case "${name}" have the same name`);
  }
  // A claim about a misspelt name would otherwise be skipped for ever.
  for (const [name, runner] of suite.claims.flatMap((claim) => claim.needs)) {
    if (!runners.get(name)?.includes(runner)) throw fail(`a claim needs "${runner}" on "${name}", which is not run`);
  }
  return suite;
}
