import { gzipSync } from "node:zlib";
import { formatAnyProblemJson, parseProblem } from "@chancery/io/internal";
import { MultiGraph } from "graphology";
import { expect, test } from "vitest";
import { buildNetwork, networkFromGraphology } from "../src/index.js";
import { pathJson, reliabilityJson } from "../src/internal.js";
import { parseBalances, parseCommodityArcs, parseNetwork, parsePathScenarios, parseTrips } from "../src/read.js";

const line = buildNetwork([
  { id: "ab", from: "a", to: "b", length: 1, delay: 2 },
  { id: "bc", from: "b", to: "c", length: 3 },
]);

test("an arc table has synonyms, defaults and empty cells", async () => {
  const notices: string[] = [];
  const text =
    "StartNode;EndNode;Capacity;Attackable;pass;Pass Interdicted;cost;cost:food;dealy\nx;y;-1;0;0,5;;1;;1\ny;z;2,5;1;1;0;2;7;1\n";
  const network = await parseNetwork(gzipSync(text), { onNotice: (notice) => notices.push(notice) });
  const expected = buildNetwork([
    { from: "x", to: "y", attackable: false, pass: 0.5, cost: 1 },
    { from: "y", to: "z", capacity: 2.5, pass: 1, passInterdicted: 0, cost: 2, commodityCost: { food: 7 } },
  ]);
  expect(network).toEqual(expected);
  expect(network).toMatchObject({
    ids: ["1", "2"],
    capacity: Float64Array.of(Infinity, 2.5),
    passInterdicted: Float64Array.of(0.5, 0),
  });
  expect(notices).toContain('Skipped the column "dealy". Did you mean "delay"?');
});

test("DIMACS and TNTP files are told by their content", async () => {
  expect(await parseNetwork("c two arcs\r\np max 3 2\r\nn 1 s\r\nn 3 t\r\na 1 2 -1 0\r\na 2 3 5\r\n")).toMatchObject({
    sources: ["1"],
    sinks: ["3"],
    capacity: Float64Array.of(Infinity, 5),
    attackable: Uint8Array.of(0, 1),
  });
  const tntp =
    "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n~ a comment\n\t1\t3\t900\t6\t4.5\t0.15\t;\n";
  expect(await parseNetwork(tntp)).toMatchObject({
    nodes: ["1", "2", "3"],
    zones: ["1", "2"],
    length: Float64Array.of(4.5),
  });
});

test.each([
  ["from,to,length\na,b,1\nb,c,-2\n", 'f, line 3: the length of the arc from "b" to "c" is -2'],
  ["from,length\na,1\n", 'f, line 1: there is no column "to"'],
  ["from,to\n", "nothing below it"],
  ["from,to,id\na,b,x\nb,c,x\n", 'f: two arcs are called "x"'],
  ["from,to,pass,pass_interdicted\na,b,0.5,0.6\n", "has pass_interdicted above pass"],
  ["from,to,attackable\na,b,maybe\n", "f, line 2: attackable must be 1 or 0"],
  ["p max 2 1\na 1 3 5\n", "f, line 2: there is no node 3"],
  ["p max 2 2\na 1 2 5\n", "announces 2 arcs, but holds 1"],
])("%j is refused", async (text, message) => {
  await expect(parseNetwork(text, { file: "f" })).rejects.toThrow(message);
});

test("scenarios replace only the values that they name", async () => {
  expect(await parsePathScenarios(line, "day,bc:length,ab:delay,weight\nMon,4,inf,1\nTue,5,0,3\n")).toEqual({
    count: 2,
    length: Float64Array.of(1, 4, 1, 5),
    delay: Float64Array.of(Infinity, Infinity, 0, Infinity),
    weights: Float64Array.of(1, 3),
  });
  await expect(parsePathScenarios(line, "ab:length,bd:length\n1,1\n")).rejects.toThrow(
    'column "bd:length" matches no arc',
  );
});

test("trips and the gallery's tables name nodes of the network", async () => {
  expect(await parseTrips(line, "origin,destination\na,c\n")).toEqual([
    { origin: "a", destination: "c", probability: 1 },
  ]);
  await expect(parseTrips(line, "origin,destination\na,d\n")).rejects.toThrow('line 2: "d" is not a node');
  expect(await parseBalances(line, "Node,SupplyDemand\na,-1\nb,0\n")).toEqual([
    { node: "a", commodity: "", demand: -1 },
  ]);
  expect(await parseCommodityArcs(line, "StartNode,EndNode,Commodity,Cost,Capacity\nb,c,Rice,3,-1\n")).toEqual([
    { arc: 1, commodity: "Rice", cost: 3, capacity: Infinity },
  ]);
});

test("a graphology graph keeps its keys, and an undirected edge runs both ways", () => {
  const graph = new MultiGraph();
  for (const node of "abc") graph.addNode(node);
  graph.addDirectedEdgeWithKey("ab", "a", "b", { weight: 2, delay: 1 });
  graph.addUndirectedEdgeWithKey("bc", "b", "c", { length: 3 });
  const expected = [
    { id: "ab", from: "a", to: "b", length: 2, delay: 1 },
    { id: "bc", from: "b", to: "c", length: 3 },
    { id: "bc-back", from: "c", to: "b", length: 3 },
  ];
  expect(networkFromGraphology(graph)).toEqual(buildNetwork(expected));
});

test("problems come back from JSON as they were", async () => {
  const scenarios = { count: 2, delay: Float64Array.of(1, Infinity, 0, 2), weights: Float64Array.of(1, 2) };
  const guarded = buildNetwork([{ from: "a", to: "b", pass: 0.9, passInterdicted: 0.1, attackable: false }], {
    zones: ["a"],
  });
  for (const [json, problem] of [
    [
      pathJson,
      { kind: "path-interdiction", network: line, source: "a", sink: "c", threshold: 5, risk: 0.1, scenarios },
    ],
    [
      reliabilityJson,
      {
        kind: "reliability-interdiction",
        network: guarded,
        budget: 1,
        trips: [{ origin: "a", destination: "b", probability: 1 }],
      },
    ],
  ]) {
    const kinds = new Map([[problem.kind, async () => json]]);
    expect(await parseProblem(formatAnyProblemJson(problem, json), {}, kinds)).toEqual(problem);
  }
});

test("nodes whose names look alike get a notice", async () => {
  const notices: string[] = [];
  await parseNetwork("from,to,length\nport,mill,1\nMill.,city,1\n", { onNotice: (notice) => notices.push(notice) });
  expect(notices).toEqual([expect.stringContaining('"mill" and "Mill." are read as two nodes')]);
});
