import type { JsonKind } from "@chancery/io/internal";
import * as v from "valibot";
import { checkedProblem, NETWORK_ENTRIES, nodeSchema, readNetworkJson, writeNetworkJson } from "../network/json.js";
import { checkReliabilityProblem, type ReliabilityProblem } from "./problem.js";

const schema = v.strictObject({
  ...NETWORK_ENTRIES,
  budget: v.number(),
  trips: v.array(v.strictObject({ origin: nodeSchema, destination: nodeSchema, probability: v.number() })),
});

export const reliabilityJson: JsonKind<ReliabilityProblem> = {
  async read(document) {
    const content = document.validate(schema);
    const build = (): ReliabilityProblem => ({
      kind: "reliability-interdiction",
      network: readNetworkJson(content),
      budget: content.budget,
      trips: content.trips.map((trip) => ({
        ...trip,
        origin: String(trip.origin),
        destination: String(trip.destination),
      })),
    });
    return checkedProblem(document, build, checkReliabilityProblem);
  },
  write: ({ network, budget, trips }) => ({ budget, ...writeNetworkJson(network), trips }),
};
