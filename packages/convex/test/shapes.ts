/** The shapes of program that the methods produce, from seeds. */
import type { ConvexProgram } from "@chancery/convex";
import { dot, SparseMatrixBuilder, sparsify } from "@chancery/core/internal";
import { Draws, gram, list, type Matrix, sparse } from "./programs.js";

export interface Market {
  readonly covariance: Matrix;
  readonly returns: Matrix;
  readonly floor: number;
}

/** Daily returns from a few factors: variances near 1e-4. Without specific risk the covariance is singular. */
export function market(assets: number, scenarios: number, specificRisk = true): Market {
  const draws = new Draws(assets + scenarios);
  const loadings = list(5, () => list(assets, () => 0.004 * (0.3 + draws.normal())));
  const means = list(assets, () => draws.uniform(0.002, 0.012));
  const own = list(assets, () => draws.uniform(0.004, 0.012));
  const returns = list(scenarios, () => {
    const factors = loadings.map(() => draws.normal());
    return means.map(
      (mean, j) =>
        mean +
        own[j] * draws.normal() +
        dot(
          factors,
          loadings.map((line) => line[j]),
        ),
    );
  });
  const covariance = gram(loadings, assets);
  if (specificRisk) for (let j = 0; j < assets; j++) covariance[j][j] += own[j] ** 2;
  return { covariance, returns, floor: 0.005 };
}

export function inPercent({ covariance, returns, floor }: Market): Market {
  const scaled = (matrix: Matrix, factor: number) => matrix.map((line) => line.map((value) => value * factor));
  return { covariance: scaled(covariance, 1e4), returns: scaled(returns, 100), floor: 100 * floor };
}

/** Least variance with the return at or above the floor in every scenario. */
export function scenarioPortfolio({ covariance, returns, floor }: Market): ConvexProgram {
  const filled = (value: number) => covariance.map(() => value);
  return {
    cost: filled(0),
    quadratic: sparse(covariance.map((line) => line.map((value) => 2 * value))),
    lower: filled(0),
    upper: filled(0.5),
    rows: {
      matrix: sparse([filled(1), ...returns]),
      lower: [1, ...returns.map(() => floor)],
      upper: [1, ...returns.map(() => Infinity)],
    },
  };
}

/** Least variance with the mean of the worst `risk` of returns at or above the floor. Variables: x, β, then s. */
export function cvarPortfolio(data: Market, risk: number): ConvexProgram {
  const { returns, floor } = data;
  const { cost, quadratic, lower, upper } = scenarioPortfolio(data);
  const beta = cost.length;
  const matrix = new SparseMatrixBuilder();
  matrix.endRow(sparsify(list(beta, () => 1)));
  matrix.endRow(sparsify([...list(beta, () => 0), -risk, ...returns.map(() => -1 / returns.length)]));
  returns.forEach((line, i) => {
    matrix.add(beta + 1 + i, 1);
    matrix.endRow(sparsify([...line, 1]));
  });
  return {
    cost: [...Array.from(cost), 0, ...returns.map(() => 0)],
    quadratic,
    lower: [...Array.from(lower), -Infinity, ...returns.map(() => 0)],
    upper: [...Array.from(upper), 0, ...returns.map(() => Infinity)],
    rows: {
      matrix: matrix.build(),
      lower: [1, 0, ...returns.map(() => floor)],
      upper: [1, Infinity, ...returns.map(() => Infinity)],
    },
  };
}

/**
 * A step that moves x and the scenario factors α of a scaled CVaR together (Jiang and Chen, 2026), from α = 1 and the
 * point `from`: g + g°Δα + ¼(Δα + Δg)² ≤ s + β with g = b − a·x, one cone of size 3 each. Variables: x, β, s, then Δα.
 */
export function scalingStep(
  base: ConvexProgram,
  lines: Matrix,
  sides: number[],
  from: number[],
  risk: number,
): ConvexProgram {
  const beta = base.cost.length;
  const count = lines.length;
  const cones = new SparseMatrixBuilder();
  const offsets: number[] = [];
  lines.forEach((line, i) => {
    // t = s + β − g − g°Δα ≥ (u/2)² as t + 1 ≥ ‖(t − 1, u)‖.
    for (const shift of [1, -1]) {
      cones.add(beta + 1 + i, 1);
      cones.add(beta + 1 + count + i, dot(line, from) - sides[i]);
      cones.endRow(sparsify([...line, 1]));
      offsets.push(shift - sides[i]);
    }
    cones.add(beta + 1 + count + i, 1);
    cones.endRow(sparsify(line.map((value) => -value)));
    offsets.push(dot(line, from));
  });
  const budget = sparsify([...list(beta, () => 0), risk, ...lines.map(() => 1 / count)]);
  const matrix = new SparseMatrixBuilder();
  matrix.endRow(budget);
  return {
    cost: [...Array.from(base.cost), ...list(1 + 2 * count, () => 0)],
    lower: [...Array.from(base.lower), -Infinity, ...list(2 * count, () => 0)],
    upper: [...Array.from(base.upper), 0, ...list(2 * count, () => Infinity)],
    rows: { matrix: matrix.build(), lower: [-Infinity], upper: [0] },
    cones: { matrix: cones.build(), offsets, sizes: lines.map(() => 3) },
  };
}

export function coveringStep(variables: number, scenarios: number): ConvexProgram {
  const draws = new Draws(scenarios);
  const base = {
    cost: list(variables, () => draws.whole(1, 100)),
    lower: list(variables, () => 0),
    upper: list(variables, () => 1),
  };
  const lines = list(scenarios, () => list(variables, () => draws.uniform(0.8, 1.2)));
  return scalingStep(
    base,
    lines,
    lines.map(() => 1),
    list(variables, (j) => (j < 3 ? 0.4 : 0)),
    0.1,
  );
}

/** Shipments with a quadratic cost in which each customer's suppliers form a dense block of low rank. */
export function transportation(suppliers: number, customers: number): ConvexProgram {
  const draws = new Draws(customers);
  const count = suppliers * customers;
  const block = gram(
    list(3, () => list(suppliers, () => draws.uniform(0, 0.1))),
    suppliers,
  );
  const quadratic = new SparseMatrixBuilder();
  const matrix = new SparseMatrixBuilder();
  const shipment = (supplier: number, customer: number) => customer * suppliers + supplier;
  for (let j = 0; j < customers; j++) {
    const indices = list(suppliers, (i) => shipment(i, j));
    for (const values of block) quadratic.endRow({ indices, values });
    matrix.endRow({ indices, values: indices.map(() => 1) });
  }
  for (let i = 0; i < suppliers; i++) {
    matrix.endRow({ indices: list(customers, (j) => shipment(i, j)), values: list(customers, () => 1) });
  }
  return {
    cost: list(count, () => draws.uniform()),
    quadratic: quadratic.build(),
    lower: list(count, () => 0),
    upper: list(count, () => Infinity),
    rows: {
      matrix: matrix.build(),
      lower: [...list(customers, () => draws.uniform(30, 40)), ...list(suppliers, () => -Infinity)],
      upper: [...list(customers, () => Infinity), ...list(suppliers, () => (44 * customers) / suppliers)],
    },
  };
}
