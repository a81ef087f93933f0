/**
 * M where the variables lack bounds. A linear form is maximised over the fixed rows, the quantile rows and the cost
 * limit; if that is unbounded, over each single scenario too, whose maxima have a quantile that bounds the form.
 * This is done for each variable that needs a bound, and then for each row that still has no M.
 */
import { type SparseVector, UnsupportedError } from "@chancery/core";
import { blockRowName, firstIndices } from "@chancery/core/internal";
import { type LinearRun, lowerBoundOf, SingleScenarioLp } from "@chancery/scenario-lp/internal";
import { tightenByKnapsacks } from "./knapsack-limits.js";
import type { BlockReduction, Reduction } from "./reduction.js";

/** A row without an M, and a variable whose missing bound is to blame. */
export interface MissingLimit {
  readonly row: string;
  readonly variable: string;
  readonly side: "lower" | "upper";
}

export function missingLimitError({ row, variable, side }: MissingLimit): UnsupportedError {
  return new UnsupportedError(
    `no big-M can be derived for the row "${row}", because the variable "${variable}" has no ${side} bound`,
    `Give "${variable}" a finite ${side} bound, or use the method branch-and-cut, which needs none`,
  );
}

/** The first row that needs an M and has none. */
export function missingLimit(reduction: Reduction): MissingLimit | undefined {
  const { program } = reduction;
  for (const [reduced, scenario, row] of rowsWithoutLimit(reduction)) {
    const [first] = openSides(reduction, reduced.reader.read(scenario, row));
    if (!first) continue;
    const [column, sign] = first;
    const side = sign > 0 ? "upper" : "lower";
    return { row: blockRowName(program, reduced.block, row), variable: program.names[column], side };
  }
  return undefined;
}

/** Expects the limits over the box to be known. It gives up at the first row for which there is no M. */
export function deriveMissingLimits(run: LinearRun, reduction: Reduction): void {
  const sides = new Map<number, readonly [number, number]>();
  for (const [{ reader }, scenario, row] of rowsWithoutLimit(reduction)) {
    for (const side of openSides(reduction, reader.read(scenario, row))) sides.set((side[0] + 1) * side[1], side);
  }
  if (sides.size === 0 || run.clock.expired()) return;
  const support = new Support(run, reduction);
  for (const [column, sign] of sides.values()) support.narrow(column, sign);
  tightenByKnapsacks(run, reduction);
  for (const [reduced, scenario, row] of rowsWithoutLimit(reduction)) {
    if (reduction.empty) break;
    const terms = reduced.block.inequality(scenario, row);
    const bound = support.maximum(terms);
    if (bound === Infinity) break;
    reduced.lowerLimit(scenario, row, bound - terms.rhs);
  }
  support.close();
}

/** Tries to give every variable two bounds, and says whether all have them or the reduction has proved empty. */
export function closeBox(run: LinearRun, reduction: Reduction): boolean {
  const indices = firstIndices(reduction.lower.length);
  const sides = [1, -1].flatMap((sign) => openSides(reduction, { indices, values: indices.map(() => sign) }));
  if (sides.length === 0) return true;
  const support = new Support(run, reduction);
  const closed = sides.every(([column, sign]) => support.narrow(column, sign));
  support.close();
  return closed || reduction.empty;
}

function* rowsWithoutLimit(reduction: Reduction): Generator<[BlockReduction, number, number]> {
  for (const reduced of reduction.blocks) {
    for (const row of reduced.varyingRows) {
      for (let scenario = 0; scenario < reduced.block.scenarioCount; scenario++) {
        if (reduced.limit(scenario, row) === Infinity && reduced.isLive(scenario, row)) yield [reduced, scenario, row];
      }
    }
  }
}

/** The columns along which the terms grow without end in the box, each with its direction. */
function openSides({ lower, upper }: Reduction, { indices, values }: SparseVector): (readonly [number, number])[] {
  const sides: (readonly [number, number])[] = [];
  for (let k = 0; k < indices.length; k++) {
    if (values[k] * (values[k] > 0 ? upper : lower)[indices[k]] === Infinity) {
      sides.push([indices[k], Math.sign(values[k])]);
    }
  }
  return sides;
}

/** Upper bounds on linear forms over the points that matter. */
class Support {
  private readonly lp: SingleScenarioLp;

  constructor(
    private readonly run: LinearRun,
    private readonly reduction: Reduction,
  ) {
    const { program, costRow, level } = reduction;
    this.lp = new SingleScenarioLp(run, { quantileRows: true, program });
    const { master } = this.lp;
    master.useObjective(false);
    if (costRow) master.addRow(costRow, costRow.rhs);
    if (costRow && program.quadratic && "setCostLimit" in master.model) master.model.setCostLimit(program.cost, level);
  }

  maximum({ indices, values }: SparseVector): number {
    const { lp, run } = this;
    const costs = new Float64Array(this.reduction.program.variableCount);
    for (let k = 0; k < indices.length; k++) costs[indices[k]] = -values[k];
    lp.master.model.setCosts(costs);
    lp.enforceNone();
    let bound = -lowerBoundOf(lp.solve());
    for (const reduced of this.reduction.blocks) {
      const { block } = reduced;
      if (bound < Infinity || block.hard) continue;
      bound = reduced.boundFrom((scenario) => {
        if (run.clock.expired()) return Infinity;
        lp.enforce(block, scenario);
        return -lowerBoundOf(lp.solve());
      });
    }
    return bound;
  }

  /** Bounds a variable from above or, with a sign of −1, from below. Says whether there is such a bound. */
  narrow(column: number, sign: number): boolean {
    const bound = this.maximum({ indices: [column], values: [sign] });
    if (sign > 0) this.reduction.narrow(column, -Infinity, bound);
    else this.reduction.narrow(column, -bound, Infinity);
    return bound < Infinity;
  }

  close(): void {
    this.lp.close();
  }
}
