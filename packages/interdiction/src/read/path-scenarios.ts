import { InputError } from "@chancery/core";
import type { Source, TableOptions } from "@chancery/io";
import {
  didYouMean,
  GrowingValues,
  LABEL_HEADER,
  named,
  quote,
  readTable,
  type Table,
  type TableConsumer,
  WEIGHTS_HEADER,
} from "@chancery/io/internal";
import { NUMBER_COLUMNS } from "../network/columns.js";
import { arcName, type Network } from "../network/network.js";
import type { PathScenarios } from "../path/problem.js";
import { isUnlimited } from "./records.js";

const QUANTITIES = ["length", "delay"] as const;

interface Entry {
  readonly quantity: (typeof QUANTITIES)[number];
  readonly arc: number;
}

/** Reads a table with a line per scenario and columns `ID:length`, `ID:delay` and `probability`. Arcs without a column keep their value. */
export async function parsePathScenarios(
  network: Network,
  source: Source,
  options: TableOptions = {},
): Promise<PathScenarios> {
  const { file } = options;
  const entries = new Map<string, Entry>(
    QUANTITIES.flatMap((quantity) => network.ids.map((id, arc) => [`${id}:${quantity}`, { quantity, arc }] as const)),
  );
  const arcCount = network.ids.length;
  const fixed = { length: network.length ?? [], delay: network.delay ?? new Float64Array(arcCount).fill(Infinity) };
  const values = { length: new GrowingValues(file), delay: new GrowingValues(file), weights: new GrowingValues(file) };
  const consume: TableConsumer = (table) => {
    const { columns, weights } = assignColumns(network, table, entries, options);
    const numbers = table.numbers([...columns.map(({ position }) => position), ...weights]);
    return (cells, line) => {
      const start = values.length.extend(arcCount);
      values.delay.extend(arcCount);
      for (const quantity of QUANTITIES) values[quantity].array.set(fixed[quantity], start);
      for (const { quantity, arc, position } of columns) {
        const value =
          quantity === "delay" && isUnlimited(cells[position]) ? Infinity : numbers.read(cells, position, line);
        const { allows, expected } = NUMBER_COLUMNS[quantity];
        if (!allows(value)) {
          throw new InputError(`the ${quantity} of ${arcName(network, arc)} is ${value}, but must be ${expected}`, {
            file,
            line,
          });
        }
        values[quantity].array[start + arc] = value;
      }
      for (const position of weights) values.weights.push(numbers.read(cells, position, line));
    };
  };
  await readTable(source, (name) => entries.has(tidy(name)) || WEIGHTS_HEADER.test(name), consume, options);
  return {
    count: values.length.length / arcCount,
    length: values.length.finish(),
    delay: values.delay.finish(),
    ...(values.weights.length > 0 && { weights: values.weights.finish() }),
  };
}

function tidy(header: string): string {
  return header.replace(/\s*:\s*(length|delay)$/i, (_, quantity: string) => `:${quantity.toLowerCase()}`);
}

function assignColumns(
  network: Network,
  table: Table,
  entries: ReadonlyMap<string, Entry>,
  { file, onNotice }: TableOptions,
): { columns: (Entry & { readonly position: number })[]; weights: number[] } {
  const fail = (reason: string, remedy?: string): never => {
    throw new InputError(reason, { file, line: table.headerLine, remedy });
  };
  const form = `Head a column ID:length or ID:delay, as in ${quote(`${network.ids[0]}:length`)}`;
  const columns = new Map<string, Entry & { position: number }>();
  const weights: number[] = [];
  const labels: string[] = [];
  table.header.map(tidy).forEach((name, position) => {
    const entry = entries.get(name);
    if (columns.has(name)) fail(`there are two columns ${quote(name)}`, "Keep one");
    if (entry) columns.set(name, { ...entry, position });
    else if (WEIGHTS_HEADER.test(name)) weights.push(position);
    else if (name === "" || LABEL_HEADER.test(name) || table.kindOf(position) !== "numbers") labels.push(name);
    else fail(`column ${quote(name)} matches no arc`, didYouMean(name, [...entries.keys()]) ?? form);
  });
  if (columns.size === 0) fail("no column gives a length or a delay", form);
  if (weights.length > 1) fail("two columns give the weights", "Keep one");
  if (table.sample.length === 0) fail("the table has a header and nothing below it", "Add a line per scenario");
  const lacking = network.length ? -1 : network.ids.findIndex((id) => !columns.has(`${id}:length`));
  if (lacking >= 0) fail(`${arcName(network, lacking)} has no length, here or in the arc table`, form);
  if (labels.some(Boolean)) onNotice?.(`Skipped the label ${named("column", labels.filter(Boolean))}.`);
  return { columns: [...columns.values()], weights };
}
