import type { Plugin } from "../src/index.js";
import { activity, cutOf, type DenseRow, type Mip, type Random } from "./random-mip.js";

const violated = (mip: Mip, x: Float64Array) => mip.hidden.filter((row) => activity(row.values, x) > row.upper + 1e-9);

/** Reveals one hidden row at a time. */
export const lazyRows = (mip: Mip, local = false): Plugin => ({
  name: "lazy",
  enforce: (x) =>
    violated(mip, x)
      .slice(0, 1)
      .map((row) => ({ ...cutOf(row), local })),
});

export const refusal = (mip: Mip): Plugin => ({
  name: "refusal",
  enforce: (x) => (violated(mip, x).length > 0 ? "rejected" : []),
});

export const hiddenRowSeparator = (mip: Mip): Plugin => ({
  name: "hidden",
  separate: (x) => violated(mip, x).map(cutOf),
});

const leastActivity = (row: DenseRow, lower: readonly number[], upper: readonly number[]) =>
  row.values.reduce((sum, a, j) => sum + a * (a > 0 ? lower[j] : upper[j]), 0);

/** Chvátal–Gomory cuts of single rows, shifted to the node's own bounds: wrong anywhere else. */
export const localRounding = (mip: Mip): Plugin => ({
  name: "rounding",
  separate: (_, { lower, upper }) =>
    [...mip.rows, ...mip.hidden].flatMap((row) =>
      [3, 7].map((divisor) => {
        const room = Math.floor((row.upper - leastActivity(row, lower, upper)) / divisor + 1e-9);
        const values = row.values.map((a, j) =>
          mip.integer[j] && lower[j] < upper[j] ? Math.trunc(a / divisor) + 0 : 0,
        );
        return { ...cutOf({ values, upper: room + leastActivity({ values, upper: 0 }, lower, upper) }), local: true };
      }),
    ),
});

/** Activity-based tightening on every row and on the cutoff, and the box's least cost as a bound. */
export const activityBounds = (mip: Mip): Plugin => ({
  name: "activity",
  propagate(node) {
    const objective = { values: mip.cost, upper: node.cutoff };
    node.raiseBound(leastActivity(objective, node.lower, node.upper));
    for (const row of [...mip.rows, ...mip.hidden, objective]) {
      const room = row.upper - leastActivity(row, node.lower, node.upper);
      if (room < -1e-9) return "infeasible";
      row.values.forEach((a, j) => {
        if (a > 0) node.tighten(j, -Infinity, node.lower[j] + room / a);
        if (a < 0) node.tighten(j, node.upper[j] + room / a, Infinity);
      });
    }
    return undefined;
  },
});

/** Branches on the sum of a random set of columns, and reports a point that breaks the sums in its node data. */
export const sumBranching = (mip: Mip, random: Random): Plugin<DenseRow[]> => ({
  name: "sums",
  branch(x, node) {
    const taken = node.data ?? [];
    if (taken.some((row) => activity(row.values, x) > row.upper + 1e-5)) throw new Error("a branching row is missing");
    const values = mip.integer.map((integer) => integer * random(0, 1));
    const sum = activity(values, x);
    if (Math.abs(sum - Math.round(sum)) < 1e-3) return undefined;
    const children = [
      { values, upper: Math.floor(sum) },
      { values: values.map((value) => 0 - value), upper: -Math.ceil(sum) },
    ].map((row) => ({ rows: [cutOf(row)], data: [...taken, row] }));
    return random(0, 1) && node.probe(children[1]) < node.probe(children[0]) ? children.reverse() : children;
  },
});

export const rounding = (mip: Mip): Plugin => ({
  name: "floor",
  findPoints(x, node) {
    node.offer(x.map((value, j) => (mip.integer[j] ? Math.floor(value + 1e-6) : value)));
  },
});

export function randomPlugins(mip: Mip, random: Random): Plugin[] {
  const pure = mip.integer.every(Boolean);
  const enforcer = [lazyRows(mip), lazyRows(mip, true), pure ? refusal(mip) : lazyRows(mip)][random(0, 2)];
  const others = [
    hiddenRowSeparator(mip),
    localRounding(mip),
    activityBounds(mip),
    sumBranching(mip, random),
    rounding(mip),
  ];
  return [enforcer, ...others.filter(() => random(0, 2) === 0)];
}
