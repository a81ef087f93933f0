import type { Basis } from "../contract.js";
import { assert, assertClose } from "./assert.js";
import type { DenseColumn, DenseRow } from "./dense.js";
import { enumerate } from "./enumerate.js";
import { atLeast, atMost, between, column, integer, type Twin } from "./twin.js";
import { type Cases, times, type Workbench } from "./workbench.js";

function randomEntries(bench: Workbench, count: number): number[] {
  return times(count, () => (bench.draw(0, 2) ? bench.draw(-5, 5) : 0));
}

/** Every kind of interval, mostly around 0. */
function randomBounds(bench: Workbench, reach: number): [number, number] {
  const lower = bench.draw(-reach, 1);
  const upper = lower + bench.draw(0, 3 * reach);
  return [bench.draw(0, 2) ? lower : -Infinity, bench.draw(0, 2) ? upper : Infinity];
}

function randomColumn(bench: Workbench): DenseColumn {
  return column(bench.draw(-5, 5), ...randomBounds(bench, 3));
}

function randomRow(bench: Workbench, columnCount: number): DenseRow {
  const [lower, upper] = randomBounds(bench, 8);
  return between(lower, randomEntries(bench, columnCount), upper);
}

function randomEdit(bench: Workbench, twin: Twin): void {
  const { columns, rows } = twin;
  const j = bench.draw(0, columns.length - 1);
  const i = bench.draw(0, rows.length - 1);
  const edits = [
    () => twin.addRow(randomRow(bench, columns.length)),
    () => twin.addRows(times(2, () => randomRow(bench, columns.length))),
    () => twin.setColumnBounds(j, ...randomBounds(bench, 3)),
    () => twin.setCost(j, bench.draw(-5, 5)),
    () => twin.setCosts(randomEntries(bench, j + 1)),
    () => columns.length < 9 && twin.addColumns([randomColumn(bench)], [randomEntries(bench, rows.length)]),
    () => twin.deleteRows(times(rows.length, (row) => row).filter(() => bench.draw(0, 2) === 0)),
    () => rows.length > 0 && twin.setRowBounds(i, ...randomBounds(bench, 8)),
    () => rows.length > 0 && twin.setCoefficient(i, j, bench.draw(-2, 2)),
  ];
  edits[bench.draw(0, edits.length - 1)]();
}

/** A MIP must match enumeration, alone and under a cutoff on either side of its optimum. */
function checkMip(bench: Workbench, twin: Twin): void {
  const optimum = enumerate(bench, twin);
  if (optimum === Infinity) {
    assert(twin.solve().status === "infeasible", "a MIP without points to be infeasible");
    return;
  }
  assertClose(twin.optimum(optimum).bound, optimum, "the bound");
  const margin = 1e-4 * Math.max(1, Math.abs(optimum));
  if (bench.draw(0, 1)) twin.optimum(optimum, { cutoff: optimum + margin });
  else assert(twin.solve({ cutoff: optimum - margin }).status === "cutoff", "a cutoff below the optimum to strike");
}

export const RANDOM_CASES: Cases = {
  "every status of an edited LP is proven": (bench) => {
    const seen = new Set<string>();
    for (let trial = 0; trial < 25; trial++) {
      const twin = bench.model(times(bench.draw(1, 5), () => randomColumn(bench)));
      let basis: Basis | undefined;
      for (let step = 0; step < 25; step++) {
        times(bench.draw(1, 3), () => randomEdit(bench, twin));
        if (basis && bench.draw(0, 3) === 0) twin.model.setBasis(basis);
        const cutoff = bench.draw(0, 3) === 0 ? bench.draw(-30, 10) + 0.4321 : undefined;
        const cut = cutoff !== undefined && twin.solve({ cutoff }).status === "cutoff";
        const solution = twin.solve();
        seen.add(solution.status);
        if (bench.draw(0, 2) === 0) basis = twin.model.getBasis();
        if (solution.status === "optimal") {
          assert(cut === solution.objective >= (cutoff ?? Infinity), "a cutoff to strike exactly below the optimum");
        } else if (solution.status === "infeasible" && !solution.farkas) {
          assert(!bench.capabilities.farkasRays, "a Farkas ray");
          assert(bench.model(twin.columns, twin.rows).solve().status !== "optimal", "a new model to agree");
        }
      }
    }
    assert([...seen].sort().join() === "infeasible,optimal,unbounded", `three statuses, not ${[...seen]}`);
  },

  "the optimum is linear over a row's range": (bench) => {
    for (let trial = 0; trial < 20 && bench.capabilities.ranging; trial++) {
      const twin = bench.covering(5, 8);
      const { objective, rowDuals } = twin.optimum();
      const row = rowDuals.findIndex((dual) => dual > 1e-9);
      const side = twin.rows[row].lower;
      const range = twin.model.rowBoundRange(row);
      assert(range && range.lower <= side + 1e-6 && range.upper >= side - 1e-6, "a range around the side");
      for (const end of [Math.max(range.lower, -1e4), Math.min(range.upper, 1e4)]) {
        twin.setRowBounds(row, end, Infinity);
        twin.optimum(objective + rowDuals[row] * (end - side));
      }
    }
  },

  "small MIPs match enumeration": (bench) => {
    for (let trial = 0; trial < 40; trial++) {
      const columns = [
        ...times(bench.draw(1, 4), () => integer(bench.draw(-9, 9), bench.draw(-1, 0), bench.draw(1, 3) / 2 + 0.5)),
        ...times(bench.draw(0, 2), () => column(bench.draw(-9, 9) / 4, -3, 3)),
      ];
      const rows = times(bench.draw(1, 4), () => randomRow(bench, columns.length));
      checkMip(bench, bench.model(columns, rows));
    }
  },

  "big-M models with outliers match enumeration": (bench) => {
    for (let trial = 0; trial < 12; trial++) {
      const scenarios = 6;
      const outlier = 10 ** bench.draw(3, 9);
      const loose = bench.draw(0, 1) === 1;
      const rows = times(2 * scenarios, (row) => {
        const demand = row === 0 ? outlier : bench.draw(5, 50);
        const switches = times(scenarios, (k) => (k !== row >> 1 ? 0 : loose ? outlier : demand));
        return atLeast([...times(3, () => bench.draw(1, 9)), ...switches], demand);
      });
      const budget = atMost([0, 0, 0, ...times(scenarios, () => 1)], bench.draw(1, 3));
      const columns = [...times(3, () => column(bench.draw(1, 9))), ...times(scenarios, () => integer(0))];
      checkMip(bench, bench.model(columns, [...rows, budget]));
    }
  },
};
