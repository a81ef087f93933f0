import { assert, assertAllClose, assertClose } from "./assert.js";
import { atLeast, atMost, column, matrixOf } from "./twin.js";
import { type Cases, times } from "./workbench.js";

export const EDIT_CASES: Cases = {
  "each kind of edit shows in the next solve": (bench) => {
    const twin = bench.productMix();
    twin.optimum(-36);
    twin.setColumnBounds(1, 0, 3);
    twin.optimum(-27);
    twin.setRowBounds(0, 1, 2);
    twin.optimum(-21);
    twin.setCost(0, 1);
    twin.optimum(-14);
    twin.setCosts([-1]);
    twin.optimum(-17);
    twin.setCoefficient(0, 1, 0.5);
    twin.optimum(-15.5);
    twin.setCoefficient(0, 0, 0);
    twin.optimum(-19);
    twin.addRow(atMost([1, 1], 5));
    twin.optimum(-17);
    twin.addColumns([column(-4)], [[0, 0, 1, 1]]);
    twin.optimum(-23);
  },

  "deleting binding rows, again and again": (bench) => {
    const twin = bench.covering(12, 60);
    while (twin.rows.length > 0) {
      const { rowDuals } = twin.optimum();
      twin.deleteRows(times(rowDuals.length, (row) => row).filter((row) => rowDuals[row] > 1e-9));
    }
    twin.optimum(0);
  },

  "edits between two solves follow the rows as they move down": (bench) => {
    const twin = bench.productMix();
    twin.optimum(-36);
    twin.addRows([atMost([1, 1], 1), atMost([0, 1], 5)]);
    twin.setCoefficient(1, 0, 9);
    twin.setRowBounds(2, -Infinity, 16);
    twin.deleteRows([1, 3]);
    twin.setCoefficient(1, 0, 2);
    twin.setRowBounds(2, -Infinity, 7);
    twin.optimum(-38);
  },

  "arrays belong to the caller": (bench) => {
    const { model } = bench.model([]);
    const columns = { cost: Float64Array.of(-1, -2), lower: new Float64Array(2), upper: Float64Array.of(9, 9) };
    const rows = { matrix: matrixOf([[1, 1]]), lower: Float64Array.of(0), upper: Float64Array.of(4) };
    model.addColumns(columns);
    model.addRows(rows);
    for (const array of [...Object.values(columns), rows.matrix.values, rows.lower, rows.upper]) array.fill(7);
    const first = model.solve();
    model.setCosts([-5, 1]);
    model.setRowBounds(0, 0, 1);
    model.solve();
    model.dispose();
    assert(first.status === "optimal", "an optimum");
    const { x, rowActivities, rowDuals, reducedCosts } = first;
    assertAllClose([...x, ...rowActivities, ...rowDuals, ...reducedCosts], [0, 4, 4, -2, 1, 0], "the first solution");
  },

  "a solve starts from the last basis": (bench) => {
    const twin = bench.covering(20, 60);
    const { objective } = twin.optimum();
    const cold = twin.model.iterationCount;
    assert(cold > 0, "iterations to be counted");
    twin.addRow(atLeast(twin.rows[0].values, 1));
    twin.setInteger(0, true);
    twin.optimum(objective, { relax: true });
    twin.deleteRows([60]);
    twin.optimum(objective, { relax: true });
    assert(twin.model.iterationCount === cold || !bench.capabilities.warmStart, "no further iterations");
  },

  "a basis outlives new bounds, rows and columns": (bench) => {
    const twin = bench.covering(20, 60);
    assert(twin.model.getBasis() === undefined, "no basis before a solve");
    const { x, objective } = twin.optimum();
    const basis = twin.model.getBasis();
    assert((basis !== undefined) === bench.capabilities.warmStart, "a basis exactly with warmStart");
    const largest = x.indexOf(Math.max(...x));
    twin.setColumnBounds(largest, 0, 0);
    twin.addRow(atLeast(twin.rows[0].values, 1));
    twin.addColumns([column(1000)], [times(61, () => 1)]);
    assert(twin.optimum().objective > objective, "a higher optimum");
    twin.setColumnBounds(largest, 0, Infinity);
    twin.model.setBasis(basis ?? { columns: new Uint8Array(20), rows: new Uint8Array(60) });
    const before = twin.model.iterationCount;
    twin.optimum(objective);
    assert(twin.model.iterationCount === before || !basis, "no iterations from the optimal basis");
  },

  "a stale basis does no harm": (bench) => {
    const twin = bench.covering(8, 20);
    twin.optimum();
    const basis = twin.model.getBasis();
    twin.deleteRows(times(10, (row) => 2 * row));
    for (const extra of [0, 15]) {
      twin.addRows(times(extra, (row) => atMost(twin.rows[row % 10].values, 1e5)));
      if (basis) twin.model.setBasis(basis);
      twin.optimum();
    }
  },

  "ranging of a binding row": (bench) => {
    const twin = bench.productMix();
    twin.addRow(atLeast([-1, -1], -100));
    twin.optimum(-36);
    assert(twin.model.rowBoundRange(0) === undefined, "no range for a slack row");
    const range = twin.model.rowBoundRange(2);
    assert((range !== undefined) === bench.capabilities.ranging, "a range exactly with ranging");
    if (!range) return;
    assertAllClose([range.lower, range.upper], [12, 24], "the range of an upper side");
    twin.deleteRows([1]);
    twin.setRowBounds(2, -8, Infinity);
    twin.optimum(-40);
    assertClose(twin.model.rowBoundRange(2)?.lower ?? Number.NaN, -9, "the range of a lower side");
    twin.setCost(0, 0);
    assert(twin.model.rowBoundRange(2) === undefined, "no range after an edit");
  },
};
