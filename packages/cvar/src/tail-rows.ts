/**
 * The tail loss as the LP of Rockafellar and Uryasev (2000), with only the scenarios and rows that have been in the tail:
 *
 *     β + (1 / m) Σ mass_s u_s ≤ loss,     g_sj(x) ≤ (β + u_s) / (α_s ρ_j),     u ≥ 0.
 *
 * The scales divide β and u, so that the solver's tolerance applies to g in its own units, and so that a new shape
 * changes two coefficients a row.
 */
import { firstIndices } from "@chancery/core/internal";
import type { Master, MasterRow } from "@chancery/scenario-lp/internal";
import type { Tail } from "./tail.js";
import type { TailWriter } from "./tail-bound.js";

interface Member {
  readonly column: number;
  share: number;
  readonly rows: Map<number, { readonly handle: MasterRow; scale: number }>;
}

export class TailRows implements TailWriter {
  private readonly levelColumn: number;
  private readonly sumRow: MasterRow;
  private readonly members = new Map<number, Member>();

  constructor(
    private readonly master: Master,
    private readonly tail: Tail,
    lossColumn: number,
  ) {
    this.levelColumn = master.addColumn(...this.levelBounds());
    this.sumRow = master.addRow({ indices: [lossColumn, this.levelColumn], values: [-1, 1] }, 0);
  }

  write(): boolean {
    const { block, scenarios, rows, termCount } = this.tail;
    const terms = scenarios.subarray(0, termCount);
    this.addMembers(terms.filter((scenario) => !this.members.has(scenario)));
    let added = false;
    for (const scenario of terms) {
      const member = this.members.get(scenario);
      const row = rows[scenario];
      if (!member || member.rows.has(row)) continue;
      const scale = this.tail.scaleOf(scenario, row);
      const inequality = block.inequality(scenario, row);
      inequality.indices.push(this.levelColumn, member.column);
      inequality.values.push(-1 / scale, -1 / scale);
      member.rows.set(row, {
        handle: this.master.addRow(inequality, inequality.rhs, () => member.rows.delete(row)),
        scale,
      });
      added = true;
    }
    return added;
  }

  reshape(hint?: Float64Array): void {
    const { master, tail } = this;
    const { model } = master;
    model.setColumnBounds(this.levelColumn, ...this.levelBounds());
    for (const [scenario, member] of this.members) {
      if (tail.shape.discarded?.[scenario]) {
        for (const { handle } of member.rows.values()) master.retire(handle);
        member.rows.clear();
      }
      const share = this.shareOf(scenario);
      if (share !== member.share) model.setCoefficient(this.sumRow.index, member.column, share);
      member.share = share;
      for (const [row, written] of member.rows) {
        const scale = tail.scaleOf(scenario, row);
        if (scale === written.scale) continue;
        model.setCoefficient(written.handle.index, this.levelColumn, -1 / scale);
        model.setCoefficient(written.handle.index, member.column, -1 / scale);
        written.scale = scale;
      }
    }
    if (hint) this.write();
  }

  private addMembers(scenarios: Int32Array): void {
    if (scenarios.length === 0) return;
    const shares = Float64Array.from(scenarios, (scenario) => this.shareOf(scenario));
    const zeros = new Float64Array(scenarios.length);
    const first = this.master.model.addColumns({
      cost: zeros,
      lower: zeros,
      upper: zeros.map(() => Infinity),
      entries: {
        starts: firstIndices(scenarios.length + 1),
        indices: new Int32Array(scenarios.length).fill(this.sumRow.index),
        values: shares,
      },
    });
    scenarios.forEach((scenario, i) => {
      this.members.set(scenario, { column: first + i, share: shares[i], rows: new Map() });
    });
  }

  private shareOf(scenario: number): number {
    return this.tail.block.mass[scenario] / this.tail.shape.mass;
  }

  private levelBounds(): [number, number] {
    const { level = "free" } = this.tail.shape;
    return [level === "zero" ? 0 : -Infinity, level === "free" ? Infinity : 0];
  }
}
