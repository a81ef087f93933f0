/** Road networks of the Transportation Networks collection: `tail head capacity length free-flow-time …;` */
import { InputError } from "@chancery/core";
import type { NoticeOptions } from "@chancery/io";
import { type Arc, buildNetwork } from "../network/build.js";
import type { Network } from "../network/network.js";
import { checkArcCount, numberedNodes, textLines } from "./numbered-lines.js";

export function isTntp(text: string): boolean {
  return /^[ \t]*<(?:NUMBER OF \w+|END OF METADATA)>/im.test(text);
}

export function parseTntp(text: string, { onNotice }: NoticeOptions): Network {
  const lines = textLines(text.replaceAll(">", "> "), /^~/);
  const declared = (key: string): number | undefined =>
    lines.find((line) => line.text.toUpperCase().startsWith(key))?.count(3, key);
  const nodeCount = declared("<NUMBER OF NODES>");
  if (nodeCount === undefined) {
    throw new InputError("this TNTP file has no <NUMBER OF NODES>", { remedy: "The network is in the _net file" });
  }
  const arcs = lines
    .filter((line) => !line.text.startsWith("<"))
    .map((line): Arc => {
      const [from, to] = [line.node(0, nodeCount), line.node(1, nodeCount)];
      const [capacity, time] = [line.number(2, "the capacity"), line.number(4, "the free-flow time")];
      return { from, to, capacity, length: time, cost: time };
    });
  checkArcCount(arcs.length, declared("<NUMBER OF LINKS>") ?? arcs.length);
  const nodes = numberedNodes(nodeCount);
  const zones = nodes.slice(0, Math.max(0, (declared("<FIRST THRU NODE>") ?? 1) - 1));
  onNotice?.("A link's free-flow time serves as its length and its cost.");
  return buildNetwork(arcs, { nodes, ...(zones.length > 0 && { zones }) });
}
