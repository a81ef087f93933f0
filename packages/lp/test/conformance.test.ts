import { loadGlpk } from "@chancery/backend-glpk";
import { expect, test } from "vitest";
import { conformanceCases } from "../src/conformance.js";

const faults = {
  "duals of the wrong sign": (s) => (s.status === "optimal" ? { ...s, rowDuals: s.rowDuals.map((y) => -y) } : s),
  "a ray that points uphill": (s) => (s.status === "unbounded" ? { ...s, ray: s.ray.map((step) => -step) } : s),
  "a Farkas ray of the wrong sign": (s) => (s.farkas ? { ...s, farkas: s.farkas.map((y) => -y) } : s),
  "a cutoff reported as infeasible": (s) => (s.status === "cutoff" ? { status: "infeasible" } : s),
  "a bound that is too high": (s) => (s.status === "stopped" ? { ...s, bound: 1e9 } : s),
};

test.each(Object.keys(faults))("the suite catches %s", async (fault) => {
  const backend = await loadGlpk();
  const createModel = () => {
    const model = backend.createModel();
    const solve = model.solve.bind(model);
    return Object.assign(model, { solve: (options) => faults[fault](solve(options)) });
  };
  expect(() => {
    for (const { run } of conformanceCases()) run({ ...backend, createModel });
  }).toThrow(/^Expected/);
});
