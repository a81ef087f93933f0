/**
 * DIMACS files of the kinds `max` (`a tail head capacity`, −1 for unlimited) and `sp` (`a tail head length`).
 * A fourth number is the cost of interdiction, with 0 for an arc that is protected.
 */
import { InputError } from "@chancery/core";
import { quote } from "@chancery/io/internal";
import { type Arc, buildNetwork } from "../network/build.js";
import type { Network } from "../network/network.js";
import { checkArcCount, numberedNodes, type TextLine, textLines } from "./numbered-lines.js";

export function isDimacs(text: string): boolean {
  return /^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$/m.test(text);
}

export function parseDimacs(text: string): Network {
  const [opening, ...lines] = textLines(text, /^c/);
  if (opening?.words[0] !== "p") throw new InputError('a DIMACS file must open with a line such as "p max 6 8"');
  const kind = opening.words[1] ?? "";
  if (kind !== "max" && kind !== "sp")
    opening.fail(`DIMACS files of the kind ${quote(kind)} are not read`, "Use max or sp");
  const nodeCount = opening.count(2, "the number of nodes");
  const arcs: Arc[] = [];
  const ends: Record<"s" | "t", string[]> = { s: [], t: [] };
  for (const line of lines) {
    const [letter, , role] = line.words;
    if (letter === "a") arcs.push(arcOf(line, kind, nodeCount));
    else if (letter === "n" && (role === "s" || role === "t")) ends[role].push(line.node(1, nodeCount));
    else line.fail(`${quote(line.text)} is neither an arc, "a 1 2 10", nor a terminal, "n 1 s"`);
  }
  checkArcCount(arcs.length, opening.count(3, "the number of arcs"));
  return buildNetwork(arcs, {
    nodes: numberedNodes(nodeCount),
    ...(ends.s.length > 0 && { sources: ends.s }),
    ...(ends.t.length > 0 && { sinks: ends.t }),
  });
}

function arcOf(line: TextLine, kind: string, nodeCount: number): Arc {
  if (line.words.length > 5) line.fail("an arc has at most four numbers");
  const cost = line.words.length > 4 ? line.number(4, "the cost of interdiction") : 1;
  const arc = {
    from: line.node(1, nodeCount),
    to: line.node(2, nodeCount),
    interdictionCost: cost,
    attackable: cost > 0,
  };
  if (kind === "sp") return { ...arc, length: line.number(3, "the length") };
  const capacity = line.number(3, "the capacity", (value) => value >= 0 || value === -1);
  return { ...arc, capacity: capacity === -1 ? Infinity : capacity };
}
