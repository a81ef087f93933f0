import { assert, withStatus } from "./assert.js";
import { enumerate } from "./enumerate.js";
import { between, column, integer } from "./twin.js";
import { type Cases, times } from "./workbench.js";

export const LIMIT_CASES: Cases = {
  "an LP's cutoff applies to one call": (bench) => {
    const twin = bench.covering(15, 40);
    withStatus(twin.solve({ cutoff: 1 }), "cutoff");
    const { objective } = twin.optimum();
    withStatus(twin.solve({ cutoff: objective - 1e-3 }), "cutoff");
    withStatus(twin.solve({ cutoff: -Infinity }), "cutoff");
    twin.optimum(objective, { cutoff: objective + 1e-3 });
    twin.optimum(objective, { cutoff: Infinity });
  },

  "a MIP's cutoff gives neither a worse point nor infeasibility": (bench) => {
    const twin = bench.knapsack(12, 3);
    const optimum = enumerate(bench, twin);
    for (const cutoff of [optimum - 1e4, optimum - 0.5]) {
      withStatus(twin.solve({ cutoff }), "cutoff");
      withStatus(twin.solve({ cutoff, start: times(12, () => 0) }), "cutoff");
    }
    twin.optimum(optimum, { cutoff: optimum + 1e-3 });
    twin.optimum(optimum);
  },

  "an unbounded model is below every cutoff": (bench) => {
    const twin = bench.productMix();
    twin.deleteRows([1, 2]);
    withStatus(twin.solve({ cutoff: -1e6 }), "unbounded");
    twin.setInteger(0, true);
    withStatus(twin.solve({ cutoff: -1e6 }), "unbounded");
  },

  "no time, or a wish to stop, stops one call": (bench) => {
    for (const twin of [bench.covering(15, 40), bench.knapsack(10, 2)]) {
      withStatus(twin.solve({ timeLimit: 0 }), "stopped");
      withStatus(twin.solve({ shouldStop: () => true }), "stopped");
      twin.optimum(undefined, { timeLimit: 1e9 });
    }
  },

  "an iteration limit applies to one call": (bench) => {
    const twin = bench.covering(20, 60);
    const early = times(2, () => twin.solve({ iterationLimit: 2 }));
    const { objective } = twin.optimum();
    for (const solution of early) {
      if (solution.status === "optimal" && !bench.capabilities.warmStart) continue;
      assert(withStatus(solution, "stopped").bound <= objective, "a valid bound");
    }
  },

  "a time limit ends a MIP that would take for ever": (bench) => {
    // Market split (Cornuéjols and Dawande, 1999), with slacks so that points are easy to find and hard to improve.
    const rows = 6;
    const planted = times(50, () => bench.draw(0, 1));
    const twin = bench.model(
      [...planted.map(() => integer(0)), ...times(2 * rows, () => column(1))],
      times(rows, (row) => {
        const values = planted.map(() => bench.draw(0, 99));
        const total = values.reduce((sum, value, j) => sum + value * planted[j], 0);
        const slacks = times(2 * rows, (k) => (k >> 1 === row ? (-1) ** k : 0));
        return between(total, [...values, ...slacks], total);
      }),
    );
    assert(withStatus(twin.solve({ timeLimit: 0.1 }), "stopped").bound <= 1e-6, "a valid bound");
  },

  "a stopped MIP keeps its point and a valid bound": (bench) => {
    const twin = bench.knapsack(16, 4);
    const optimum = enumerate(bench, twin);
    let bounded = false;
    const interrupted = twin.solve({
      onBound: () => {
        bounded = true;
      },
      shouldStop: () => bounded,
    });
    if (bench.capabilities.mipCallbacks) withStatus(interrupted, "stopped");
    for (const solution of [
      interrupted,
      twin.solve({ nodeLimit: 1 }),
      twin.solve({ nodeLimit: 1, cutoff: optimum + 1 }),
    ]) {
      assert(solution.status === "optimal" || solution.status === "stopped", "optimal or stopped");
      assert(solution.bound <= optimum + 1e-6, `a bound below ${optimum}, not ${solution.bound}`);
      assert(solution.bound > -Infinity || !bench.capabilities.mipBound, "a finite bound");
    }
  },
};
