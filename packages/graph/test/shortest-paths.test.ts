import fc from "fast-check";
import { expect, test } from "vitest";
import { digraph, reversed, ShortestPaths } from "../src/index.js";

const NODES = 9;
const node = fc.integer({ min: 0, max: NODES - 1 });
const arcs = fc.array(fc.tuple(node, node, fc.constantFrom(0, 1, 2, 3, 5, 8, Infinity)), {
  maxLength: 40,
  size: "max",
});

function bellmanFord(list: number[][], offsets: number[]) {
  const distance = [...offsets];
  for (let pass = 0; pass < NODES; pass++) {
    for (const [tail, head, length] of list) distance[head] = Math.min(distance[head], distance[tail] + length);
  }
  return distance;
}

test("one object answers any series of searches as Bellman and Ford do", () => {
  const property = fc.property(arcs, fc.array(fc.tuple(node, node, fc.nat(12)), { minLength: 3 }), (list, queries) => {
    const [tails, heads, lengths] = [0, 1, 2].map((at) => list.map((arc) => arc[at]));
    const graph = digraph(NODES, tails, heads);
    const [forward, backward] = [new ShortestPaths(graph), new ShortestPaths(reversed(graph))];
    for (const [source, target, below] of queries) {
      const offsets = new Array(NODES).fill(Infinity).with(source, 0);
      const expected = bellmanFord(list, offsets);
      expect(forward.between(source, target, lengths, below)).toBe(
        expected[target] < below ? expected[target] : Infinity,
      );
      expect([...forward.from(source, lengths)]).toEqual(expected);
      expect(backward.from(target, lengths)[source]).toBe(expected[target]);
      if (expected[target] < Infinity) {
        const path = forward.pathTo(target);
        expect([source, ...path.map((arc) => heads[arc])]).toEqual([...path.map((arc) => tails[arc]), target]);
        expect(path.reduce((sum, arc) => sum + lengths[arc], 0)).toBe(expected[target]);
      }
      const several = offsets.with(target, below - 5);
      expect([...forward.fromMany(several, lengths)]).toEqual(bellmanFord(list, several));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("an arc to a node that does not exist is refused", () => {
  expect(() => digraph(2, [0], [2])).toThrow("arc 0 names node 2");
});
