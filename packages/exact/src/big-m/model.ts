/**
 * The big-M model: a binary z_s per scenario that may fail, g_sj(x) ≤ M_sj z_s, and Σ p_s z_s ≤ ε.
 *
 * A row whose right-hand side alone is random holds at its quantile q, and needs only the scenarios with b_s < q
 * (Luedtke, Ahmed and Nemhauser, 2010). With those in rising order, its two forms are
 *
 *     tight:     a·x ≤ q  and  a·x ≤ b_k + (q − b_k) z_k,
 *     extended:  a·x ≤ b_1 + Σ_k (b_{k+1} − b_k) u_k  with  u_k ≤ z_k  and  u_1 ≥ u_2 ≥ … ≥ 0.
 *
 * The relaxation of the second implies every mixing inequality of the row.
 */
import type { SparseVector } from "@chancery/core";
import { blockRowName, descendingOrder, Evaluator, firstIndices, matrixRow, sparseDot } from "@chancery/core/internal";
import { type LinearRun, Master } from "@chancery/scenario-lp/internal";
import type { BlockReduction, Reduction } from "../tightening/reduction.js";

export const FORMS = ["auto", "tight", "extended"] as const;
export type Form = (typeof FORMS)[number];

/** Where a model is written. A `Reformulation` is one. */
export interface ModelSink {
  addVariable(name: string, lower: number, upper: number, integer?: boolean): number;
  addRow(name: string, terms: SparseVector, lower: number, upper: number): void;
}

/** Scenarios that fail together and share an indicator. */
export interface Grouping {
  readonly groupOf: Int32Array;
  /** What the failure of each group takes from the risk. */
  readonly mass: ArrayLike<number>;
}

export interface ModelOptions {
  /** Of the rows in which only the right-hand side is random. */
  readonly form?: Form;
  /** By block. Scenarios that the reduction knows to fail belong to no group, and their mass is already spent. */
  readonly groups?: readonly (Grouping | undefined)[];
  /** Of the scenarios' rows, write only the shared ones at their quantiles: the caller enforces the rest. */
  readonly lazy?: boolean;
  /** Polled while writing. Once it is true the model is left unfinished. */
  readonly shouldStop?: () => boolean;
}

/** Solvers drop smaller coefficients, and a larger M is as valid. */
const LEAST_LIMIT = 1e-7;

export class BigMModel {
  /** By block and scenario, the column that is 1 when it fails; −1 for a scenario that needs none. */
  readonly indicators: readonly Int32Array[];
  /** The value of each added column at a point, given those before it. */
  private readonly completions: ((x: Float64Array) => number)[] = [];

  /** The sink must hold the program's variables and fixed rows. Every soft row must have a finite M. */
  constructor(
    readonly reduction: Reduction,
    private readonly sink: ModelSink,
    private readonly options: ModelOptions = {},
  ) {
    for (const [i, cut] of reduction.cuts.entries()) sink.addRow(`cut_${i + 1}`, cut, -Infinity, cut.rhs);
    this.indicators = reduction.blocks.map((reduced, index) => {
      const indicators = this.addIndicators(reduced, options.groups?.[index]);
      for (let row = 0; row < reduced.block.rowCount && !options.shouldStop?.(); row++) {
        if (!reduced.block.hasRandomCoefficients(row)) this.addSharedRow(reduced, row, indicators);
        else if (!options.lazy) this.addVaryingRow(reduced, row, indicators);
      }
      return indicators;
    });
  }

  /** A point of the problem with values for the added columns, as a MIP start. */
  extend(x: Float64Array): Float64Array {
    const count = this.reduction.program.variableCount;
    const point = new Float64Array(count + this.completions.length);
    point.set(x.subarray(0, count));
    for (const [i, valueAt] of this.completions.entries()) point[count + i] = valueAt(point);
    return point;
  }

  private addIndicators(reduced: BlockReduction, grouping?: Grouping): Int32Array {
    const { block } = reduced;
    const { groupOf, mass } = grouping ?? { groupOf: firstIndices(block.scenarioCount), mass: block.mass };
    const members = new Map<number, number[]>();
    const rows = firstIndices(block.rowCount);
    for (const [scenario, group] of groupOf.entries()) {
      if (!rows.some((row) => reduced.isSoft(scenario, row))) continue;
      if (!members.get(group)?.push(scenario)) members.set(group, [scenario]);
    }
    const indicators = new Int32Array(block.scenarioCount).fill(-1);
    const risk = { indices: [] as number[], values: [] as number[] };
    const evaluator = new Evaluator(block);
    for (const [group, scenarios] of members) {
      const column = this.sink.addVariable(`${block.name}_fails_${group + 1}`, 0, 1, true);
      const first = risk.indices.length === 0;
      this.completions.push((x) => {
        if (first) evaluator.moveTo(x);
        return scenarios.some((scenario) => evaluator.fails(scenario)) ? 1 : 0;
      });
      for (const scenario of scenarios) indicators[scenario] = column;
      risk.indices.push(column);
      risk.values.push(mass[group]);
    }
    if (members.size > 0) this.sink.addRow(`${block.name}_risk`, risk, -Infinity, reduced.budget);
    return indicators;
  }

  private addVaryingRow(reduced: BlockReduction, row: number, indicators: Int32Array): void {
    const { block } = reduced;
    const name = blockRowName(this.reduction.program, block, row);
    for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
      if (scenario % 256 === 255 && this.options.shouldStop?.()) return;
      if (!reduced.isLive(scenario, row)) continue;
      const terms = block.inequality(scenario, row);
      if (reduced.isSoft(scenario, row)) {
        terms.indices.push(indicators[scenario]);
        terms.values.push(-Math.max(LEAST_LIMIT, reduced.limit(scenario, row)));
      }
      this.sink.addRow(`${name}_${scenario + 1}`, terms, -Infinity, terms.rhs);
    }
  }

  private addSharedRow(reduced: BlockReduction, row: number, indicators: Int32Array): void {
    const { sink } = this;
    const { block } = reduced;
    const name = blockRowName(this.reduction.program, block, row);
    const quantile = reduced.quantiles[row];
    const shared = matrixRow(block.layout.fixed, row);
    const terms = { indices: Array.from(shared.indices), values: Array.from(shared.values) };
    if (quantile < Infinity) sink.addRow(name, terms, -Infinity, quantile);
    const chain = this.options.lazy ? undefined : sharedChain(reduced, row);
    if (!chain?.length) return;
    if (this.options.form === "extended" || (this.options.form !== "tight" && chain.length > 1)) {
      this.addExtendedRow(name, terms, chain, [...Array.from(chain, (s) => block.rhs(s, row)), quantile], indicators);
      return;
    }
    const activity = terms.indices.length > 2 && chain.length > 2 ? this.addActivity(name, terms) : terms;
    for (const scenario of chain) {
      const limit = Math.max(LEAST_LIMIT, reduced.limit(scenario, row));
      const relaxed = { indices: [...activity.indices, indicators[scenario]], values: [...activity.values, -limit] };
      sink.addRow(`${name}_${scenario + 1}`, relaxed, -Infinity, block.rhs(scenario, row));
    }
  }

  /** A column for a long row's left-hand side, so that it is written once. */
  private addActivity(name: string, terms: Terms): Terms {
    const column = this.sink.addVariable(`${name}_activity`, -Infinity, Infinity);
    this.completions.push((x) => sparseDot(terms, x));
    this.sink.addRow(`${name}_total`, { indices: [...terms.indices, column], values: [...terms.values, -1] }, 0, 0);
    return { indices: [column], values: [1] };
  }

  private addExtendedRow(name: string, terms: Terms, chain: Int32Array, sides: number[], indicators: Int32Array): void {
    const { sink } = this;
    const stepped = { indices: [...terms.indices], values: [...terms.values] };
    let previous = -1;
    for (let first = 0, end = 1; first < chain.length; first = end++) {
      // Tied scenarios make one step, which is open only when all of them fail.
      while (end < chain.length && sides[end] === sides[first]) end++;
      const needs = Array.from(chain.subarray(first, end), (scenario) => indicators[scenario]);
      let step = needs[0];
      if (previous >= 0 || needs.length > 1) {
        const columns = [...new Set(previous >= 0 ? [previous, ...needs] : needs)];
        step = sink.addVariable(`${name}_step_${first + 1}`, 0, 1);
        this.completions.push((x) => (columns.every((column) => x[column] === 1) ? 1 : 0));
        for (const [i, column] of columns.entries()) {
          sink.addRow(`${name}_step_${first + 1}_${i + 1}`, { indices: [step, column], values: [1, -1] }, -Infinity, 0);
        }
      }
      stepped.indices.push(step);
      stepped.values.push(-Math.max(LEAST_LIMIT, sides[end] - sides[first]));
      previous = step;
    }
    sink.addRow(`${name}_steps`, stepped, -Infinity, sides[0]);
  }
}

interface Terms {
  readonly indices: number[];
  readonly values: number[];
}

/** The scenarios in which a shared row is tighter than at its quantile, tightest first. */
function sharedChain(reduced: BlockReduction, row: number): Int32Array {
  const { block } = reduced;
  const tightness = block.mass.map((_, scenario) => -block.rhs(scenario, row));
  const soft = firstIndices(block.scenarioCount).filter((scenario) => reduced.isSoft(scenario, row));
  return descendingOrder(tightness, soft);
}

/** A solver's model of the program within the reduction's box, and a sink that writes into it. Add rows only there. */
export function openReduced(run: LinearRun, reduction: Reduction): { master: Master; sink: ModelSink } {
  const master = new Master(run, { ...reduction.program, lower: reduction.lower, upper: reduction.upper });
  const { model } = master;
  const sink: ModelSink = {
    addVariable: (_, lower, upper, integer) =>
      model.addColumns({ cost: [0], lower: [lower], upper: [upper], integer: [integer ? 1 : 0] }),
    addRow: (_, terms, lower, upper) => void model.addRow(terms, lower, upper),
  };
  return { master, sink };
}
