import type { JsonKind } from "@chancery/io/internal";
import * as v from "valibot";
import { checkedProblem, NETWORK_ENTRIES, nodeSchema, readNetworkJson, writeNetworkJson } from "../network/json.js";
import { checkPathProblem, type PathProblem } from "./problem.js";

const amount = v.optional(v.number());

const schema = v.strictObject({
  ...NETWORK_ENTRIES,
  source: nodeSchema,
  sink: nodeSchema,
  budget: amount,
  threshold: amount,
  risk: amount,
  penalty: amount,
  follower: v.optional(v.picklist(["wait-and-see", "here-and-now"])),
  scenarios: v.optional(
    v.strictObject({
      length: v.optional(v.array(v.array(v.number()))),
      delay: v.optional(v.array(v.array(v.nullable(v.number())))),
      weights: v.optional(v.array(v.number())),
    }),
  ),
});

export const pathJson: JsonKind<PathProblem> = {
  async read(document) {
    const content = document.validate(schema);
    const { source, sink, budget, threshold, risk, penalty, follower, scenarios, arcs } = content;
    const table = (name: "length" | "delay"): Float64Array | undefined => {
      const lines: (number | null)[][] | undefined = scenarios?.[name];
      const uneven = lines?.findIndex((line) => line.length !== arcs.length) ?? -1;
      if (uneven >= 0) document.fail(["scenarios", name, uneven], `must have ${arcs.length} values, one per arc`);
      return lines && Float64Array.from(lines.flat(), (value) => value ?? Infinity);
    };
    const build = (): PathProblem => ({
      kind: "path-interdiction",
      network: readNetworkJson(content),
      ...{ source: String(source), sink: String(sink), budget, threshold, risk, penalty, follower },
      scenarios: scenarios && {
        count: (scenarios.length ?? scenarios.delay ?? []).length,
        length: table("length"),
        delay: table("delay"),
        weights: scenarios.weights && Float64Array.from(scenarios.weights),
      },
    });
    return checkedProblem(document, build, checkPathProblem);
  },
  write({ network, scenarios, ...rest }) {
    const width = network.ids.length;
    const lines = (values?: Float64Array): Float64Array[] | undefined =>
      values && Array.from({ length: scenarios?.count ?? 0 }, (_, at) => values.subarray(at * width, (at + 1) * width));
    return {
      ...rest,
      ...writeNetworkJson(network),
      scenarios: scenarios && {
        length: lines(scenarios.length),
        delay: lines(scenarios.delay),
        weights: scenarios.weights,
      },
    };
  },
};
