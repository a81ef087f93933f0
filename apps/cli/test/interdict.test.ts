import { expect, test } from "vitest";
import { workshop } from "./run.js";

const FILES = {
  "roads.csv": "from,to,length,pass,pass_interdicted\nport,city,5,0.9,0.3\nport,mill,4,0.8,0.1\nmill,city,4,0.5,\n",
  "roads.json": JSON.stringify({
    ...{ format: "chancery-problem", version: 1, kind: "path-interdiction", source: "a", sink: "b", threshold: 3 },
    arcs: [{ from: "a", to: "b", length: 1, delay: 2, interdictionCost: 7 }],
  }),
};

test("interdict path names the arcs, the values and the reply", async () => {
  const { code, stdout } = await workshop(FILES).run("interdict path roads.csv --from port --to city --budget 1");
  expect(code).toBe(0);
  expect(stdout).toMatch(/5 before, 8 after[\s\S]*1 +port +city[\s\S]*port → mill → city/);
});

test("interdict reliability gives its plan as JSON", async () => {
  const result = await workshop(FILES).json("interdict reliability roads.csv --from port --to city --budget 1");
  expect(result).toMatchObject({ status: "optimal", interdicted: ["1"], after: expect.closeTo(0.4, 9) });
});

test("solve takes the problem as JSON, with the methods of its kind", async () => {
  const result = await workshop(FILES).json("solve roads.json --method packs --set lifting=none");
  expect(result).toMatchObject({ objective: 7, interdicted: ["1"], method: "packs" });
});

test("an unknown node is named", async () => {
  const { code, stderr } = await workshop(FILES).run("interdict path roads.csv --from prot --to city --budget 1");
  expect([code, stderr]).toEqual([
    2,
    expect.stringContaining('the source "prot" is not a node of the network. Did you mean "port"?'),
  ]);
});
