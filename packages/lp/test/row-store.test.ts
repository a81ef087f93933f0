import fc from "fast-check";
import { expect, test } from "vitest";
import { RowStore } from "../src/row-store.js";

const WIDTH = 12;
const entry = fc.constantFrom(0, 0, 1e-13, 1, -2, 3.5);
const edit = fc.oneof(
  fc.record({ add: fc.array(entry, { minLength: WIDTH, maxLength: WIDTH }) }),
  fc.record({ row: fc.nat(), column: fc.nat(WIDTH - 1), value: entry }),
  fc.record({ row: fc.nat(), column: fc.nat(WIDTH - 1), value: entry }),
  fc.record({ every: fc.integer({ min: 2, max: 30 }) }),
);
const kept = (value) => (Math.abs(value) > 1e-12 ? value : 0);

test("the store follows a dense matrix through any edits", () => {
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 300, size: "max" }), (edits) => {
      const store = new RowStore();
      let dense = [];
      for (const { add, row, column, value, every } of edits) {
        if (add) {
          store.addRow([...add.keys()], add, 0, WIDTH);
          dense.push(add.map(kept));
        } else if (every) {
          store.deleteRows([...dense.keys()].filter((i) => i % every === every - 1));
          dense = dense.filter((_, i) => i % every !== every - 1);
        } else if (dense.length > 0) {
          const line = dense[row % dense.length];
          expect(store.set(row % dense.length, column, value)).toBe(line[column] !== kept(value));
          line[column] = kept(value);
        }
      }
      const { starts, indices, values } = store.toMatrix();
      const read = dense.map(() => new Array(WIDTH).fill(0));
      for (const [i, line] of read.entries())
        for (let k = starts[i]; k < starts[i + 1]; k++) line[indices[k]] += values[k];
      expect(read).toEqual(dense);
      expect(store.entryCount).toBe(dense.flat().filter(Boolean).length);
    }),
    { seed: 1, numRuns: 60 },
  );
});
