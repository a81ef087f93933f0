import { assert, assertAllClose, withStatus } from "./assert.js";
import { atLeast, atMost, between, column } from "./twin.js";
import type { Cases } from "./workbench.js";

export const STATUS_CASES: Cases = {
  "an optimum comes with activities and duals": (bench) => {
    const { x, rowActivities, rowDuals, reducedCosts } = bench.productMix().optimum(-36);
    assertAllClose(x, [2, 6], "x");
    assertAllClose(rowActivities, [2, 12, 18], "rowActivities");
    assertAllClose(rowDuals, [0, -1.5, -1], "rowDuals");
    assertAllClose(reducedCosts, [0, 0], "reducedCosts");
  },

  "duals have the sign of the side that binds": (bench) => {
    const free = (cost: number) => column(cost, -Infinity);
    const { rowDuals, reducedCosts } = bench
      .model(
        [free(2), free(-3), free(4), column(5, 1, 2), column(-6, 1, 2)],
        [between(1, [1, 0, 0, 1, 0], 7), between(1, [0, 1, 0, 0, 1], 7), between(3, [0, 0, -1, 0, 0], 3)],
      )
      .optimum(-34);
    assertAllClose(rowDuals, [2, -3, -4], "rowDuals");
    assertAllClose(reducedCosts, [0, 0, 0, 3, -3], "reducedCosts");
  },

  "an infeasible LP": (bench) => {
    const twin = bench.productMix();
    twin.addRow(atLeast([1, 1], 9));
    const { farkas } = withStatus(twin.solve(), "infeasible");
    assert(farkas || !bench.capabilities.farkasRays, "a Farkas ray");
    twin.setRowBounds(3, 8, Infinity);
    twin.optimum(-36);
  },

  "an unbounded LP comes with a ray": (bench) => {
    const twin = bench.model([column(-1), column(0, -Infinity, 0), column(1, 0, 5)], [between(1, [1, 3, 1], 2)]);
    assertAllClose(withStatus(twin.solve(), "unbounded").ray, [1, -1 / 3, 0], "the ray");
    twin.setColumnBounds(1, -1, 0);
    twin.optimum(-5);
  },

  "an LP with a ray and no point is not optimal": (bench) => {
    const { status } = bench.model([column(-1), column(-1)], [atLeast([1, -1], 1), atMost([1, -1], -1)]).solve();
    assert(status === "infeasible" || status === "unbounded", `infeasible or unbounded, not ${status}`);
  },

  "no columns": (bench) => {
    const twin = bench.model([]);
    twin.optimum(0);
    twin.addRow(between(-1, [], 1));
    twin.optimum(0);
    twin.addRow(atLeast([], 1));
    withStatus(twin.solve(), "infeasible");
  },

  "no rows": (bench) => {
    const twin = bench.model([column(1, -2, 3), column(-1, -2, 3), column(0, -Infinity), column(0, 4)]);
    twin.optimum(-5);
    twin.setCost(2, 1);
    withStatus(twin.solve(), "unbounded");
  },

  "empty and free rows beside others": (bench) => {
    const twin = bench.productMix();
    twin.addRows([atMost([0, 0], 0), between(-Infinity, [1, 1], Infinity)]);
    twin.optimum(-36);
    twin.setRowBounds(3, -Infinity, -1);
    const { farkas } = withStatus(twin.solve(), "infeasible");
    assert(farkas || !bench.capabilities.farkasRays, "a Farkas ray");
  },

  "crossed bounds are infeasible until they are mended": (bench) => {
    const twin = bench.productMix();
    twin.optimum(-36);
    for (const [lower, upper] of [
      [3, 2],
      [Infinity, Infinity],
      [-Infinity, -Infinity],
      [0, -Infinity],
    ]) {
      twin.setColumnBounds(0, lower, upper);
      withStatus(twin.solve(), "infeasible");
      twin.setColumnBounds(0, 0, Infinity);
      twin.setRowBounds(0, lower, upper);
      withStatus(twin.solve(), "infeasible");
      twin.setRowBounds(0, 0, 4);
      twin.optimum(-36);
    }
  },

  "bounds that cross by rounding alone are equal": (bench) => {
    const twin = bench.productMix();
    twin.setColumnBounds(0, 0.1 + 0.2, 0.3);
    twin.optimum(-30.9);
  },
};
