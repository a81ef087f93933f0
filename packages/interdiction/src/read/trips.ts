import type { Source, TableOptions } from "@chancery/io";
import type { Network } from "../network/network.js";
import type { Trip } from "../reliability/problem.js";
import { nodeReader } from "./gallery.js";
import { readRecords, type TableRecord } from "./records.js";

type Key = keyof Trip;

/** Reads a table `origin, destination, probability`. Without the last column the trips are equally likely. */
export async function parseTrips(network: Network, source: Source, options: TableOptions = {}): Promise<Trip[]> {
  const nodeIn = nodeReader(network);
  const trips: Trip[] = [];
  const visit = (record: TableRecord<Key>): void => {
    const probability = record.keys.includes("probability") ? record.number("probability") : 1;
    if (probability === undefined) record.fail("the probability is missing");
    else if (!(probability >= 0 && probability < Infinity)) record.fail(`the probability cannot be ${probability}`);
    trips.push({ origin: nodeIn(record, "origin"), destination: nodeIn(record, "destination"), probability });
  };
  const text = {
    origin: ["origin", "from", "source", "start"],
    destination: ["destination", "to", "sink", "target", "end"],
  };
  const numbers = { probability: ["probability", "prob", "weight"] };
  await readRecords<Key>(source, { text, numbers, required: ["origin", "destination"] }, visit, options);
  return trips;
}
