/**
 * How a cell is split, given a point of it that is not feasible.
 *
 * A row that the point exceeds cuts the cell in two: on one side it holds, and on the other its scenario fails. Rows
 * near the middle of the cell are preferred. Since the rows of a family are nearly parallel, such a split decides many
 * scenarios on both sides. Where one variable's range is what keeps them from being parallel, that range is halved.
 */
import type { BranchingNode, Child } from "@chancery/branch-and-cut";
import { rowTolerance, sparsify } from "@chancery/core/internal";
import { FAILED, OPEN } from "../tightening/reduction.js";
import type { Cell } from "./region.js";
import type { Shrinker } from "./shrinker.js";

/** A range is halved if it accounts for this share of the M of the exceeded rows, and these are many. */
const RANGE_SHARE = 0.15;
const MANY_ROWS = 100;
/** Fractional variables whose two sides are solved before one is chosen. */
const PROBED_COLUMNS = 8;

/** Undefined if the point is whole and exceeds no live row. */
export function split(shrinker: Shrinker, x: Float64Array, node: BranchingNode<Cell>): Child<Cell>[] | undefined {
  const { region, ranges } = shrinker;
  const { rows, live, starts, fate } = region;
  const cell = region.save(x.slice());
  const blame = new Float64Array(rows.size);
  let exceeded = 0;
  let chosen = -1;
  let best = -1;
  for (const [family, direction] of ranges.directions.entries()) {
    for (let at = starts[family]; at < starts[family + 1]; at++) {
      const row = live[at];
      const excess = rows.excess(row, x);
      if (excess <= rowTolerance(rows.rhs[row]) / 2 || fate[rows.scenarioOf[row]] !== OPEN) continue;
      const [limit, slack] = [ranges.limits[row], ranges.slacks[row]];
      const score = (excess * slack * Math.max(0, limit - 0.9 * excess)) / (limit + slack) ** 3;
      if (chosen < 0 || score > best) [chosen, best] = [row, score];
      exceeded++;
      for (let column = 0; column < rows.size; column++) {
        blame[column] += Math.abs(rows.terms[row * rows.size + column] - direction[column]) / limit;
      }
    }
  }
  for (let column = 0; column < rows.size; column++) blame[column] *= cell.upper[column] - cell.lower[column];
  const fractional = fractionalColumn(region.program.integer, x, blame, node);
  if (fractional >= 0) return splitRange(cell, fractional, Math.floor(x[fractional]), Math.ceil(x[fractional]), x);
  const column = blame.indexOf(Math.max(...blame));
  const width = cell.upper[column] - cell.lower[column];
  const wide = width > 1e-4 * Math.max(1e-2, region.root.upper[column] - region.root.lower[column]);
  if (wide && exceeded > MANY_ROWS && blame[column] > RANGE_SHARE * exceeded) {
    const middle = cell.lower[column] + width / 2;
    const below = region.program.integer[column] ? Math.floor(middle) : middle;
    return splitRange(cell, column, below, region.program.integer[column] ? below + 1 : middle, x);
  }
  return chosen < 0 ? undefined : splitAlongRow(shrinker, cell, chosen);
}

function fractionalColumn(
  integer: Uint8Array,
  x: Float64Array,
  blame: Float64Array,
  node: BranchingNode<Cell>,
): number {
  const distance = (column: number): number => Math.abs(x[column] - Math.round(x[column]));
  const inside = (column: number): boolean => x[column] > node.lower[column] && x[column] < node.upper[column];
  const promise = (column: number): number => distance(column) * (1 + blame[column]);
  const columns = [...integer.keys()].filter((column) => integer[column] && distance(column) > 1e-6 && inside(column));
  if (columns.length < 2) return columns[0] ?? -1;
  const least = 1e-6 * Math.max(1e-3, Math.abs(node.bound));
  const gain = (column: number, lower: number, upper: number): number =>
    Math.max(least, Math.min(node.cutoff, node.probe({ bounds: [{ column, lower, upper }] })) - node.bound);
  const probed = columns.sort((a, b) => promise(b) - promise(a)).slice(0, PROBED_COLUMNS);
  const scores = probed.map((i) => gain(i, -Infinity, Math.floor(x[i])) * gain(i, Math.ceil(x[i]), Infinity));
  return probed[scores.indexOf(Math.max(...scores))];
}

function splitRange(cell: Cell, column: number, below: number, above: number, x: Float64Array): Child<Cell>[] {
  const down = { bounds: [{ column, upper: below }], data: cell };
  const up = { bounds: [{ column, lower: above }], data: cell };
  return x[column] - below < above - x[column] ? [down, up] : [up, down];
}

function splitAlongRow({ region: { rows } }: Shrinker, cell: Cell, row: number): Child<Cell>[] {
  const terms = rows.termsOf(row);
  const rhs = rows.rhs[row];
  const scenario = rows.scenarioOf[row];
  const block = rows.blockOf[scenario];
  const holds: Cell = {
    ...cell,
    cuts: [{ terms, rhs, patience: 1 }, ...cell.cuts],
    live: cell.live.filter((other) => other !== row),
  };
  const fails: Cell = {
    ...cell,
    cuts: [{ terms: terms.map((value) => -value), rhs: -rhs, patience: 1 }, ...cell.cuts],
    fate: cell.fate.with(scenario, FAILED),
    budgets: cell.budgets.with(block, cell.budgets[block] - rows.mass[scenario]),
  };
  return [
    { rows: [{ ...sparsify(terms), upper: rhs }], data: holds },
    { rows: [{ ...sparsify(terms), lower: rhs }], data: fails },
  ];
}
