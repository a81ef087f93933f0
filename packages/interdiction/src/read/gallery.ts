/** The tables of the Pyomo gallery's interdiction examples, besides its arc table. */
import type { Source, TableOptions } from "@chancery/io";
import { didYouMean, quote } from "@chancery/io/internal";
import type { Network } from "../network/network.js";
import { FROM_HEADERS, readRecords, type TableRecord, TO_HEADERS } from "./records.js";

/** A line of a table `Node, SupplyDemand`, which may also have a `Commodity`. */
export interface Balance {
  readonly node: string;
  /** "" without that column. */
  readonly commodity: string;
  /** Negative for a supply. */
  readonly demand: number;
}

/** A line of a table `StartNode, EndNode, Commodity, Cost, Capacity`. */
export interface CommodityArc {
  readonly arc: number;
  readonly commodity: string;
  readonly cost: number;
  /** For this commodity alone; ∞ is unlimited. */
  readonly capacity: number;
}

/** A function that gives the node in a cell, and fails on that line if the network lacks it. */
export function nodeReader({ nodes }: Network): <Key extends string>(record: TableRecord<Key>, key: Key) => string {
  const known = new Set(nodes);
  return (record, key) => {
    const name = record.text(key);
    if (known.has(name)) return name;
    if (name === "") record.fail(`the ${key} is missing`);
    return record.fail(`${quote(name)} is not a node of the network`, didYouMean(name, nodes));
  };
}

/** Reads the nodes that supply or demand something; lines with 0 are left out. */
export async function parseBalances(network: Network, source: Source, options: TableOptions = {}): Promise<Balance[]> {
  type Key = "node" | "commodity" | "demand";
  const nodeIn = nodeReader(network);
  const balances: Balance[] = [];
  const visit = (record: TableRecord<Key>): void => {
    const demand = record.number("demand") ?? 0;
    if (!Number.isFinite(demand)) record.fail("SupplyDemand must be finite");
    if (demand !== 0) balances.push({ node: nodeIn(record, "node"), commodity: record.text("commodity"), demand });
  };
  const text = { node: ["Node"], commodity: ["Commodity"] };
  await readRecords<Key>(
    source,
    { text, numbers: { demand: ["SupplyDemand"] }, required: ["node", "demand"] },
    visit,
    options,
  );
  return balances;
}

/** Reads which commodity may use which arc, and at what cost. A line holds for each of several parallel arcs. */
export async function parseCommodityArcs(
  network: Network,
  source: Source,
  options: TableOptions = {},
): Promise<CommodityArc[]> {
  type Key = "from" | "to" | "commodity" | "cost" | "capacity";
  const { nodes, tail, head } = network;
  const between = new Map<string, number[]>();
  tail.forEach((node, arc) => {
    const ends = JSON.stringify([nodes[node], nodes[head[arc]]]);
    between.set(ends, [...(between.get(ends) ?? []), arc]);
  });
  const lines: CommodityArc[] = [];
  const visit = (record: TableRecord<Key>): void => {
    const [from, to] = [record.text("from"), record.text("to")];
    const arcs =
      between.get(JSON.stringify([from, to])) ?? record.fail(`there is no arc from ${quote(from)} to ${quote(to)}`);
    const commodity = record.text("commodity") || record.fail("the commodity is missing");
    const [cost, capacity] = [record.number("cost") ?? 0, record.number("capacity") ?? -1];
    if (!Number.isFinite(cost)) record.fail("the cost must be finite");
    if (capacity < 0 && capacity !== -1)
      record.fail(`the capacity must be at least 0, or -1 for unlimited, not ${capacity}`);
    for (const arc of arcs) lines.push({ arc, commodity, cost, capacity: capacity < 0 ? Infinity : capacity });
  };
  const text = { from: FROM_HEADERS, to: TO_HEADERS, commodity: ["Commodity"] };
  const numbers = { cost: ["Cost"], capacity: ["Capacity"] };
  await readRecords<Key>(source, { text, numbers, required: ["from", "to", "commodity"] }, visit, options);
  return lines;
}
