import { InternalError, UnsupportedError } from "@chancery/core";
import { assertThrows } from "./assert.js";
import { matrixOf } from "./twin.js";
import type { Cases } from "./workbench.js";

const NAN = Number.NaN;

export const INPUT_CASES: Cases = {
  "NaN and infinite entries are refused and change nothing": (bench) => {
    const twin = bench.productMix();
    const { model } = twin;
    const matrix = matrixOf([
      [1, 1],
      [1, NAN],
    ]);
    for (const edit of [
      () => model.addColumns({ cost: [-1, NAN], lower: [0, 0], upper: [1, 1] }),
      () => model.addColumns({ cost: [-1], lower: [NAN], upper: [1] }),
      () => model.addRows({ matrix, lower: [0, 0], upper: [1, 1] }),
      () => model.addRow({ indices: [0], values: [Infinity] }, 0, 1),
      () => model.addRow({ indices: [0], values: [1] }, 0, NAN),
      () => model.setColumnBounds(0, 3, NAN),
      () => model.setRowBounds(0, NAN, 1),
      () => model.setCost(0, -Infinity),
      () => model.setCosts([1, NAN]),
      () => model.setCoefficient(0, 0, NAN),
      () => model.solve({ timeLimit: NAN }),
      () => model.solve({ cutoff: NAN }),
      () => model.solve({ gap: -1 }),
      () => model.solve({ start: [0, NAN] }),
    ]) {
      assertThrows(edit, InternalError);
    }
    twin.optimum(-36);
  },

  "bad indices and lengths are refused and change nothing": (bench) => {
    const twin = bench.productMix();
    const { model } = twin;
    for (const edit of [
      () => model.addColumns({ cost: [-1], lower: [0], upper: [] }),
      () => model.addColumns({ cost: [-1], lower: [0], upper: [1], entries: matrixOf([[0, 0, 0, 1]]) }),
      () => model.addRows({ matrix: matrixOf([[1, 1]]), lower: [0, 0], upper: [1, 1] }),
      () => model.addRow({ indices: [0, 1, 0], values: [1, 1, 1] }, 0, 1),
      () => model.addRow({ indices: [2], values: [1] }, 0, 1),
      () => model.addRow({ indices: [0], values: [1, 1] }, 0, 1),
      () => model.deleteRows([2, 1]),
      () => model.deleteRows([1, 1]),
      () => model.deleteRows([1, 3]),
      () => model.setColumnBounds(-1, 0, 1),
      () => model.setRowBounds(0.5, 0, 1),
      () => model.setCost(2, 1),
      () => model.setCosts([1, 1, 1]),
      () => model.setCoefficient(3, 0, 1),
      () => model.setInteger(2, true),
      () => model.rowBoundRange(3),
      () => model.solve({ start: [0] }),
    ]) {
      assertThrows(edit, InternalError);
    }
    twin.optimum(-36);
  },

  "a number too large is unsupported": (bench) => {
    const twin = bench.productMix();
    assertThrows(() => twin.model.setColumnBounds(0, 0, 1e305), UnsupportedError);
    assertThrows(() => twin.model.setRowBounds(0, -1e305, 0), UnsupportedError);
    assertThrows(() => twin.model.setCost(0, 1e305), UnsupportedError);
    assertThrows(() => twin.model.setCoefficient(0, 0, 1e305), UnsupportedError);
    twin.optimum(-36);
  },

  "a disposed model can only be disposed again": (bench) => {
    const { model } = bench.productMix();
    model.solve();
    model.dispose();
    model.dispose();
    assertThrows(() => model.solve(), InternalError);
    assertThrows(() => model.setCost(0, 1), InternalError);
  },
};
