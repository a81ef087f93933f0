import { assertClose, withStatus } from "./assert.js";
import { enumerate } from "./enumerate.js";
import { atLeast, atMost, column, integer } from "./twin.js";
import { type Cases, times } from "./workbench.js";

export const SCALE_CASES: Cases = {
  "a coefficient of 1e-10 counts": (bench) => {
    bench.model([column(-1), column(1)], [atMost([1e-10, 1], 1)]).optimum(-1e10);
    bench.model([column(1), column(1, 0, 0)], [atLeast([1e-10, 1], 1)]).optimum(1e10);
    bench.model([column(-1), integer(1)], [atMost([1e-10, 1], 1)]).optimum(-1e10);
  },

  "tiny and huge costs": (bench) => {
    for (const unit of [1e-10, 1e12]) {
      const twin = bench.productMix();
      twin.setCosts([-3 * unit, -5 * unit]);
      const { objective, rowDuals } = withStatus(twin.model.solve(), "optimal");
      assertClose(objective / unit, -36, "the optimum");
      assertClose(rowDuals[1] / unit, -1.5, "a dual");
      withStatus(twin.solve({ cutoff: -37 * unit }), "cutoff");
      const mip = bench.knapsack(10, 2);
      const optimum = enumerate(bench, mip);
      mip.setCosts(mip.columns.map(({ cost }) => cost * unit));
      assertClose(mip.optimum(undefined, { cutoff: (optimum + 1) * unit }).objective / unit, optimum, "the optimum");
    }
  },

  "a large finite bound is not infinite": (bench) => {
    bench.model([column(-1, 0, 1e15), column(1)], [atLeast([1, 1], 1)]).optimum(-1e15);
  },

  "nothing leaks through a large M": (bench) => {
    for (const large of [1e6, 1e9]) {
      bench.model([column(-2, 0, 1), integer(1)], [atMost([1, -large], 0)]).optimum(-1);
      bench.model([column(-2), integer(1)], [atMost([1, -large], 0), atMost([1, 0], 1)]).optimum(-1);
    }
  },

  "a big-M model with an outlier of 1e9": (bench) => {
    const demands = [3, 1e9, 7, 5, 9, 4];
    const unit = (index: number, value: number): number[] => times(demands.length, (k) => (k === index ? value : 0));
    for (const largeM of [(demand: number) => demand, () => 1e9]) {
      const rows = demands.map((demand, k) => atLeast([1, ...unit(k, largeM(demand))], demand));
      const budget = atMost([0, ...demands.map(() => 1)], 2);
      bench.model([column(1), ...demands.map(() => integer(0))], [...rows, budget]).optimum(7);
    }
  },

  "a row that barely tightens a bound counts": (bench) => {
    bench.model([column(1000), integer(-1, 0, 9)], [atLeast([1, 0], 5e-4), atMost([1, 1], 3)]).optimum(-1.5);
  },
};
