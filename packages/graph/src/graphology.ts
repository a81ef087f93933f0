import { type Digraph, digraph } from "./digraph.js";

type Attributes = Readonly<Record<string, unknown>>;

/** The part of a graphology graph that is read, so that the library itself is not needed. */
export interface GraphologyGraph {
  nodes(): string[];
  edges(): string[];
  source(edge: string): string;
  target(edge: string): string;
  isDirected(edge: string): boolean;
  getEdgeAttributes(edge: string): Attributes;
}

/** A graph with the names that its nodes and arcs had. */
export interface NamedDigraph {
  readonly graph: Digraph;
  readonly nodes: readonly string[];
  /** By arc: the key and the attributes of its edge, and whether it runs against the order of that edge's ends. */
  readonly edges: readonly { readonly key: string; readonly attributes: Attributes; readonly backward: boolean }[];
}

/** Converts a graphology graph. An undirected edge becomes two arcs, one after the other. */
export function fromGraphology(source: GraphologyGraph): NamedDigraph {
  const nodes = source.nodes();
  const numbers = new Map(nodes.map((name, node) => [name, node]));
  const edges = source.edges().flatMap((key) => {
    const attributes = source.getEdgeAttributes(key);
    return (source.isDirected(key) ? [false] : [false, true]).map((backward) => ({ key, attributes, backward }));
  });
  const ends = (atTail: boolean): number[] =>
    edges.map(({ key, backward }) => numbers.get(atTail === backward ? source.target(key) : source.source(key)) ?? -1);
  return { graph: digraph(nodes.length, ends(true), ends(false)), nodes, edges };
}
