import { InternalError } from "@chancery/core";
import { assert, assertClose, assertThrows, withStatus } from "./assert.js";
import { assertFeasible, costOf } from "./dense.js";
import { enumerate } from "./enumerate.js";
import { atMost, between, column, integer } from "./twin.js";
import type { Cases } from "./workbench.js";

export const MIP_CASES: Cases = {
  "integrality comes and goes": (bench) => {
    const twin = bench.model(
      [integer(-5, 0, Infinity), integer(-4, 0, Infinity)],
      [atMost([6, 4], 24), atMost([1, 2], 6)],
    );
    twin.optimum(-20);
    twin.optimum(-21, { relax: true });
    twin.setInteger(0, false);
    twin.optimum(-62 / 3);
    twin.setInteger(1, false);
    twin.optimum(-21);
  },

  "fractional bounds on integer columns": (bench) => {
    const twin = bench.model([integer(1, -2.5, 2.5), integer(-1, -2.5, 2.5)]);
    twin.optimum(-4);
    twin.addRow(atMost([1, 1], 9));
    twin.optimum(-4);
    twin.optimum(-5, { relax: true });
    twin.setColumnBounds(0, 0.2, 0.8);
    withStatus(twin.solve(), "infeasible");
  },

  "infeasible with a feasible relaxation": (bench) => {
    const twin = bench.model([integer(1, 0, 9), integer(1, 0, 9)], [between(1, [2, -2], 1)]);
    withStatus(twin.solve(), "infeasible");
    twin.optimum(0.5, { relax: true });
  },

  "infeasible by bounds that rise for ever": (bench) => {
    const rows = [between(3, [0, 6, -8], 16), between(-12, [0, -1, 4], -10), between(-11, [0, 0, -1], 1)];
    withStatus(bench.model([integer(1, 0, 3), column(1), column(1)], rows).solve(), "infeasible");
  },

  "an unbounded MIP comes with a ray": (bench) => {
    const twin = bench.model([integer(-1, 0, Infinity), column(0), integer(1)], [atMost([2, -3, 1], 1)]);
    withStatus(twin.solve(), "unbounded");
    twin.addRow(atMost([0, 1, 0], 2));
    twin.optimum(-3);
  },

  "a gap leaves a valid bound": (bench) => {
    const twin = bench.knapsack(12, 3);
    const optimum = enumerate(bench, twin);
    assertClose(twin.optimum(optimum).bound, optimum, "the bound at gap 0", 1e-9);
    const { objective, bound } = twin.optimum(undefined, { gap: 0.1 });
    assert(bound <= optimum + 1e-6, `a bound below ${optimum}, not ${bound}`);
    assert(objective - bound <= 0.1 * Math.abs(objective) + 1e-6, "a bound within the gap");
  },

  "a start is used, and a bad one is harmless": (bench) => {
    const twin = bench.knapsack(12, 3);
    const { x, objective } = twin.optimum(enumerate(bench, twin));
    twin.optimum(objective, { start: x.map(() => 0) });
    twin.optimum(objective, { start: x.map(() => 1) });
    twin.optimum(objective, { start: x.map(() => 0.5) });
    if (!bench.capabilities.mipStart) return;
    const early = twin.solve({ start: x, nodeLimit: 0 });
    assert(early.status === "optimal" || early.status === "stopped", "a point");
    assertClose(early.objective ?? Number.NaN, objective, "the objective of the start");
  },

  "callbacks see feasible points and valid bounds": (bench) => {
    const twin = bench.knapsack(14, 3);
    const points: [Float64Array, number][] = [];
    const bounds: number[] = [];
    const { objective } = twin.optimum(enumerate(bench, twin), {
      onIncumbent: (x, value) => points.push([x, value]),
      onBound: (bound) => bounds.push(bound),
    });
    for (const [x, value] of points) {
      assertFeasible(twin, x, true);
      assertClose(value, costOf(twin, x), "an incumbent's objective");
    }
    assert(Math.max(...bounds) <= objective + 1e-6, "valid bounds");
    if (!bench.capabilities.mipCallbacks) return;
    assertClose(points.at(-1)?.[1] ?? Number.NaN, objective, "the last incumbent");
    assert(bounds.length > 0, "a bound");
  },

  "a callback may solve other models, but not its own": (bench) => {
    if (!bench.capabilities.mipCallbacks) return;
    const twin = bench.knapsack(12, 3);
    const lp = bench.productMix();
    const mip = bench.knapsack(6, 2);
    const inner = enumerate(bench, mip);
    let calls = 0;
    twin.optimum(enumerate(bench, twin), {
      onIncumbent: () => {
        calls++;
        lp.optimum(-36, { timeLimit: 1000 });
        const brief = bench.productMix();
        brief.optimum(-36);
        brief.model.dispose();
        mip.optimum(inner, { shouldStop: () => false });
        assertThrows(() => twin.model.setCost(0, 1), InternalError);
        assertThrows(() => twin.model.solve(), InternalError);
      },
    });
    assert(calls > 0, "an incumbent");
  },

  "a callback's error reaches the caller and leaves the model usable": (bench) => {
    if (!bench.capabilities.mipCallbacks) return;
    const twin = bench.knapsack(12, 3);
    const fail = (): never => {
      throw new RangeError("from a callback");
    };
    assertThrows(() => twin.solve({ onIncumbent: fail }), RangeError);
    assertThrows(() => twin.solve({ onBound: fail }), RangeError);
    assertThrows(() => twin.solve({ shouldStop: fail }), RangeError);
    twin.optimum(enumerate(bench, twin));
  },
};
