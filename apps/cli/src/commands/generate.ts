import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { InputError, type LinearProblem } from "@chancery/core";
import { entryName, parseRisk } from "@chancery/core/internal";
import { type FamilyInfo, generate, listFamilies, type Parameter } from "@chancery/generators";
import { findFamily } from "@chancery/generators/internal";
import { formatLp, formatProblemJson } from "@chancery/io";
import { writeFileAtomic } from "@chancery/io/node";
import { kebabCase } from "@chancery/solve/internal";
import type { Command } from "commander";
import { decimal, repeated, single } from "../flags/values.js";
import { checkOutFile, formatOfFile } from "../output/out-file.js";
import { print, say } from "../output/terminal.js";
import { table, wrap } from "../output/text.js";

interface GenerateFlags {
  readonly set?: readonly string[];
  readonly seed?: number;
  readonly out?: string;
}

/** Opens every generated LP file, and so tells it from one of the user's. */
const STAMP = "\\ Written by chancery generate.";

const EXAMPLES = `
Examples:
  The families and their parameters:
    chancery generate
  A published instance, as one file:
    chancery generate portfolio --seed 1231 --out portfolio.json
  A model, and its scenarios in packing.csv:
    chancery generate packing --set items=39 --set rows=5 --out packing.lp`;

export function define(command: Command): void {
  command
    .description("Draw an instance of a family from the literature. Without a family, list them.")
    .argument("[family]", "its name")
    .option("--set <key=value>", "a parameter of the family; repeat it for more", repeated)
    .option("--seed <integer>", "the same seed gives the same instance (default: 1)", decimal)
    .option("--out <file>", "a .json file, or an .lp file with a .csv table beside it; else JSON on stdout", single)
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(name: string | undefined, flags: GenerateFlags): Promise<void> {
  if (name === undefined) {
    const [stray] = Object.keys(flags);
    if (stray) throw new InputError(`--${stray} needs a family`, { remedy: "`chancery generate` lists them" });
    return print(listFamilies().map(describe).join("\n"));
  }
  const { set = [], seed, out } = flags;
  const options = { ...parseParameters(findFamily(name), set), seed };
  if (out === undefined) return print(formatProblemJson(generate(name, options)));
  const tablePath = await checkOutputs(out);
  const problem = generate(name, options);
  if (tablePath === undefined) {
    await writeFileAtomic(out, formatProblemJson(problem));
    return say("note", `Wrote ${out}.`);
  }
  const [{ risk }] = problem.chance;
  const model = formatLp({ ...problem, chance: [], uncertainty: undefined });
  await writeFileAtomic(tablePath, formatTable(problem));
  await writeFileAtomic(out, `${STAMP} Solve it with its table and --risk ${risk}.\n${model}`);
  const words = `${shellWord(out)} --scenarios ${shellWord(tablePath)} --risk ${risk}`;
  say("note", `Wrote ${out} and ${tablePath}. To solve them: chancery solve ${words}`);
}

function describe({ name, summary, source, parameters }: FamilyInfo): string {
  const lines = Object.entries(parameters).map(([key, parameter]) => [
    `  --set ${kebabCase(key)}=${parameter.default}`,
    parameter.description,
  ]);
  return `${name}\n${wrap(`${summary}.`, 2)}${wrap(`Source: ${source}`, 2)}${table(lines)}`;
}

function parseParameters({ name, parameters }: FamilyInfo, words: readonly string[]): Record<string, number | boolean> {
  const values: Record<string, number | boolean> = {};
  for (const word of words) {
    const [, key, text] = /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(word) ?? [];
    if (key === undefined) throw new InputError(`the setting "${word}" is not of the form key=value`);
    const known = Object.keys(parameters).find((candidate) => kebabCase(candidate) === key);
    if (known === undefined) {
      throw new InputError(`the family ${name} has no parameter "${key}"`, {
        remedy: key === "seed" ? "Use --seed" : `It has ${Object.keys(parameters).map(kebabCase).join(", ")}`,
      });
    }
    if (Object.hasOwn(values, known)) throw new InputError(`the parameter ${key} is given twice`);
    values[known] = parseValue(key, parameters[known], text);
  }
  return values;
}

/** Ranges are left to the family. */
function parseValue(key: string, { type }: Parameter, text: string): number | boolean {
  if (type === "risk") return parseRisk(text);
  if (type === "boolean" && /^(true|yes|on|false|no|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text);
  if (type !== "boolean" && text !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`${key} must be ${type === "boolean" ? "true or false" : "a number"}, not "${text}"`);
}

/** Gives the path of the table, if there is to be one. The user has not named it, so only our own is replaced. */
async function checkOutputs(out: string): Promise<string | undefined> {
  const format = formatOfFile(out, ["json", "lp"]);
  if (!format)
    throw new InputError(`the name ${out} does not say which format to write`, { remedy: "End it in .json or .lp" });
  checkOutFile(out, []);
  if (format === "json") return undefined;
  const tablePath = `${out.slice(0, -extname(out).length)}.csv`;
  checkOutFile(tablePath, []);
  if (existsSync(tablePath) && !(await readFile(out, "utf8").catch(() => "")).startsWith(STAMP)) {
    throw new InputError("the scenarios would overwrite this file", {
      file: tablePath,
      remedy: "Move it, or choose another --out",
    });
  }
  return tablePath;
}

/** With every digit, and as bytes, since a large table is longer than a string can be. */
function formatTable(problem: LinearProblem): Uint8Array {
  const { uncertainty, chance } = problem;
  const randomRows = new Set(uncertainty?.entries.row);
  const joint = chance.length === 1 && chance[0].rows.length === randomRows.size;
  if (!uncertainty?.scenarios || !joint || problem.recourse) {
    throw new InputError("a model, a table and a risk cannot describe this problem", { remedy: "Write it as .json" });
  }
  const { row, column } = uncertainty.entries;
  const { count, values, weights } = uncertainty.scenarios;
  const header = Array.from(row, (_, entry) => entryName(problem, row[entry], column[entry]));
  const lines = [Buffer.from(`${weights ? "weight," : ""}${header.join(",")}\n`)];
  for (let s = 0; s < count; s++) {
    const cells = values.subarray(s * row.length, (s + 1) * row.length).join(",");
    lines.push(Buffer.from(`${weights ? `${weights[s]},` : ""}${cells}\n`));
  }
  return Buffer.concat(lines);
}

function shellWord(path: string): string {
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
