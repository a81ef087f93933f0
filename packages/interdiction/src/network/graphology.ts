import { fromGraphology, type GraphologyGraph } from "@chancery/graph";
import { type Arc, buildNetwork } from "./build.js";
import { NUMBER_COLUMN_NAMES } from "./columns.js";
import type { Network } from "./network.js";

/**
 * A network from a graphology graph whose edges have the attributes of an `Arc`; `weight` serves as the length.
 * An edge's key is its id. An undirected edge becomes two arcs, interdicted apart, the second with the id `KEY-back`.
 */
export function networkFromGraphology(source: GraphologyGraph): Network {
  const { graph, nodes, edges } = fromGraphology(source);
  const arcs = edges.map(({ key, attributes, backward }, arc) => ({
    ...Object.fromEntries(
      [...NUMBER_COLUMN_NAMES, "attackable", "commodityCost"].map((name) => [name, attributes[name]]),
    ),
    length: attributes.length ?? attributes.weight,
    id: backward ? `${key}-back` : key,
    from: nodes[graph.tail[arc]],
    to: nodes[graph.head[arc]],
  }));
  // buildNetwork refuses what is not a number.
  return buildNetwork(arcs as Arc[], { nodes });
}
