import { factorQuadratic, findNonconvexVariable } from "@chancery/convex/internal";
import { halfQuadraticForm, SparseMatrixBuilder } from "@chancery/core/internal";
import { describe, expect, it } from "vitest";
import { Ldl } from "../src/algebra/ldl.js";
import { orderByMinimumDegree } from "../src/algebra/minimum-degree.js";
import { multiply } from "../src/algebra/vectors.js";
import { Draws, gram, list, norm, sparse, times } from "./programs.js";
import { forSeeds } from "./property.js";

function graph(size: number, neighbours: (node: number) => number[]) {
  const edges = new SparseMatrixBuilder();
  for (let node = 0; node < size; node++) {
    for (const other of neighbours(node)) edges.add(other, 1);
    edges.endRow();
  }
  return edges.build();
}

function factorEntries(edges: ReturnType<typeof graph>) {
  const { order, patterns } = orderByMinimumDegree(edges);
  expect(new Set(order).size).toBe(edges.starts.length - 1);
  const block = order.length - patterns.length;
  return patterns.reduce((total, { length }) => total + length, (block * (block - 1)) / 2);
}

describe("the sparse factorisation", () => {
  it("solves quasi-definite systems of any density", () => {
    forSeeds(30, (seed) => {
      const draws = new Draws(seed);
      const size = draws.whole(1, 130);
      const density = draws.uniform() ** 4;
      const dense = draws.whole(0, size / 4);
      const signs = list(size, () => (draws.chance(0.5) ? 1 : -1));
      const below = list(size, (i) =>
        list(i, (j) => (draws.chance(j < dense ? 0.9 : density) ? draws.uniform(-1, 1) : 0)),
      );
      const diagonal = signs.map((sign) => sign * size);
      const matrix = list(size, (i) =>
        list(size, (j) => (i === j ? diagonal[i] : below[Math.max(i, j)][Math.min(i, j)])),
      );
      const x = list(size, () => draws.normal());
      const ldl = new Ldl(sparse(below), Int8Array.from(signs));
      ldl.factor(Float64Array.from(diagonal, (entry) => 2 * entry));
      ldl.factor(Float64Array.from(diagonal));
      const solution = Float64Array.from(times(matrix, x));
      ldl.solve(solution);
      expect(norm(solution.map((value, i) => value - x[i]))).toBeLessThan(1e-12);
    });
  });

  it("fills in little on a grid, a dense rectangle and rows with a variable of their own", () => {
    const grid = graph(1600, (node) => [node % 40 ? node - 1 : -1, node - 40].filter((other) => other >= 0));
    expect(factorEntries(grid)).toBeLessThan(22_000);
    const columns = list(30, (j) => j);
    expect(factorEntries(graph(1030, (node) => (node < 30 ? [] : columns)))).toBeLessThan(30_600);
    const withOwn = graph(2030, (node) => (node < 1030 ? [] : [...columns, node - 1000]));
    expect(factorEntries(withOwn)).toBeLessThan(31_600);
  });
});

describe("semidefinite matrices", () => {
  it("are accepted and factored at their rank, in any units", () => {
    forSeeds(60, (seed) => {
      const draws = new Draws(seed);
      const size = draws.whole(1, 15);
      const rank = draws.whole(0, size);
      const units = list(size, () => 10 ** draws.uniform(-2, 1));
      const matrix = sparse(
        gram(
          list(rank, () => units.map((unit) => unit * draws.normal())),
          size,
        ),
      );
      expect(findNonconvexVariable(matrix)).toBeUndefined();
      const factor = factorQuadratic(matrix);
      expect(factor.starts.length - 1).toBe(rank);
      const x = Float64Array.from(units, (unit) => draws.normal() / unit);
      expect(norm(multiply(factor, x).products) ** 2 / 2).toBeCloseTo(halfQuadraticForm(matrix, x), 8);
    });
  });

  it("keep a sparse factor when they are large and sparse", () => {
    const size = 3000;
    const chain = new SparseMatrixBuilder();
    for (let j = 0; j < size; j++) {
      const neighbours = [j - 1, j + 1].filter((other) => other >= 0 && other < size);
      chain.endRow({ indices: [j, ...neighbours], values: [neighbours.length, ...neighbours.map(() => -1)] });
    }
    const matrix = chain.build();
    const factor = factorQuadratic(matrix);
    const x = new Float64Array(size).map((_, j) => Math.sin(j));
    expect(factor.values.length).toBeLessThan(3 * size);
    expect(norm(multiply(factor, x).products) ** 2 / 2).toBeCloseTo(halfQuadraticForm(matrix, x), 6);
  });

  it("are told from others, and a variable at fault is named", () => {
    expect(
      findNonconvexVariable(
        sparse([
          [1e4, 0],
          [0, -1e-6],
        ]),
      ),
    ).toBe(1);
    expect([1, 2]).toContain(
      findNonconvexVariable(
        sparse([
          [5, 0, 0],
          [0, 1, 1.001],
          [0, 1.001, 1],
        ]),
      ),
    );
    expect([1, 2]).toContain(
      findNonconvexVariable(
        sparse([
          [1, 0, 0],
          [0, 0, 1e-3],
          [0, 1e-3, 0],
        ]),
      ),
    );
    const pairwiseFine = list(3, (i) => list(3, (j) => (i === j ? 1e-4 : -0.6e-4)));
    expect(findNonconvexVariable(sparse(pairwiseFine))).toBeDefined();
    expect(
      findNonconvexVariable(
        sparse([
          [1, 1 + 1e-10],
          [1 + 1e-10, 1],
        ]),
      ),
    ).toBeUndefined();
  });
});
