/**
 * The model over droppable sets. Each block picks a mix λ of the sets Z of items that it can leave uncovered:
 *   v_k + Σ_{Z ∋ k} λ_Z ≥ 1,   Σ_Z λ_Z ≤ 1 per block,   Σ_Z −ln F(Z)·λ_Z ≤ −ln(1 − ε),
 * where F(Z) is the probability that no item of Z is demanded. For one block this is the convex hull of the feasible
 * v. λ need not be whole: at a whole v every set in the mix holds all uncovered items. The sets are listed when they
 * are few, and otherwise priced by a bounded walk.
 */
import type { Plugin } from "@chancery/branch-and-cut";
import type { SparseVector } from "@chancery/core";
import type { Clock } from "@chancery/core/internal";
import { type Host, positions } from "../common/frame.js";
import { sumOf } from "../common/master.js";
import type { Block } from "./block.js";
import { roundingHeuristic } from "./heuristic.js";
import type { ItemMaster } from "./master.js";
import { type Droppable, keysBelow, listDroppable, walkDroppable } from "./walk.js";

const MOST_LISTED = 4000;
/** A walk that has found a column ends at the first. Pricing is given up when one LP has taken the second. */
const PRICING_WORK = { enough: 1e6, most: 3e8 };
const COLUMNS_PER_WALK = 8;
const LEAST_GAIN = 1e-9;

export interface DroppableSettings {
  /** Up to this many droppable sets are listed beforehand; 4000 by default. */
  readonly listed?: number;
}

/** The rows in which the sets have entries. */
interface Rows {
  readonly ofItem: Map<number, number>;
  readonly ofBlock: readonly number[];
  readonly loss: number;
}

/** Says whether the sets could be handled. If not, what was found and proven until then stays in the run. */
export function searchDroppable(host: Host, master: ItemMaster, { listed = MOST_LISTED }: DroppableSettings): boolean {
  const { run } = host;
  const lists = listAll(master.demand.blocks, listed, run.clock);
  const rows = addRows(master, lists);
  const plan = { lazy: master.coverCuts, plugins: [roundingHeuristic(master)] };
  if (lists) {
    run.details.droppableSets = lists.flat().length;
    master.search(host, plan);
    return true;
  }
  const pricer = new Pricer(master, rows, run.clock);
  master.search(host, {
    ...plan,
    plugins: [...plan.plugins, pricer],
    settings: { driver: "tree" },
    pause: () => pricer.gaveUp,
  });
  return !pricer.gaveUp;
}

function listAll(blocks: readonly Block[], most: number, clock: Clock): Droppable[][] | undefined {
  const lists: Droppable[][] = [];
  for (const block of blocks) {
    const found = listDroppable(block, most - lists.flat().length, clock);
    if (!found) return undefined;
    // A block on its own has no use for a smaller set.
    if (blocks.length === 1)
      for (const key of [...found.values()].flatMap(({ entries }) => keysBelow(entries))) found.delete(key);
    lists.push([...found.values()]);
  }
  return lists;
}

function addRows(master: ItemMaster, lists: readonly Droppable[][] = []): Rows {
  const { blocks } = master.demand;
  const holders = new Map(master.freeItems.map((item) => [item, [master.covered[item]]]));
  const losses = { indices: [] as number[], values: [] as number[] };
  const ofBlock = blocks.map((block, at) => {
    const columns = (lists[at] ?? []).map(({ entries, failed }) => {
      const column = master.addColumn();
      for (const entry of entries) holders.get(block.items[entry])?.push(column);
      losses.indices.push(column);
      losses.values.push(lossShare(master, block, failed));
      return column;
    });
    return master.addRow({ ...sumOf(columns), upper: 1 });
  });
  const ofItem = new Map([...holders].map(([item, columns]) => [item, master.addRow({ ...sumOf(columns), lower: 1 })]));
  return { ofItem, ofBlock, loss: master.addRow({ ...losses, upper: 1 }) };
}

/** The share of the allowed loss that a set uses up. A block on its own shares with no other. */
function lossShare({ demand }: ItemMaster, block: Block, failed: number): number {
  return demand.blocks.length > 1 ? block.loss(failed) / demand.allowedLoss : 0;
}

class Pricer implements Plugin {
  readonly name = "droppable sets";
  gaveUp = false;
  /** Since pricing was last complete. */
  private work = 0;
  private readonly known = new Set<string>();

  constructor(
    private readonly master: ItemMaster,
    private readonly rows: Rows,
    private readonly clock: Clock,
  ) {}

  readonly price: Plugin["price"] = ({ rowDuals, addColumn }) => {
    let complete = !this.gaveUp;
    let added = 0;
    for (const at of positions(this.gaveUp ? 0 : this.rows.ofBlock.length)) {
      const { columns, ended } = this.bestSets(at, rowDuals);
      for (const entries of columns) addColumn({ cost: 0, entries });
      complete &&= ended;
      if (!ended && (columns.length === 0 || this.work > PRICING_WORK.most)) this.gaveUp = true;
      added += columns.length;
    }
    if (complete && added === 0) this.work = 0;
    return complete ? "complete" : "incomplete";
  };

  /** New sets of a block whose reduced cost is negative: the last records of a walk in order of falling dual. */
  private bestSets(at: number, duals: Float64Array): { columns: SparseVector[]; ended: boolean } {
    const { master, rows, known } = this;
    const block = master.demand.blocks[at];
    const rowOf = Array.from(block.items, (item) => rows.ofItem.get(item) ?? -1);
    const worth = Float64Array.from(rowOf, (row) => (row < 0 ? 0 : duals[row]));
    const order = block.free.filter((entry) => worth[entry] > 0).sort((a, b) => worth[b] - worth[a]);
    const total = (entries: readonly number[]): number => entries.reduce((sum, entry) => sum + worth[entry], 0);
    const gain = (set: readonly number[], failed: number): number =>
      total(set) + duals[rows.ofBlock[at]] + Math.min(0, duals[rows.loss]) * lossShare(master, block, failed);
    const records: { key: string; setRows: number[]; failed: number }[] = [];
    const before = this.work;
    let best = LEAST_GAIN;
    const ended = walkDroppable(block, order, this.clock, {
      visit(set, failed) {
        if (gain(set, failed) <= best) return;
        const setRows = set.map((entry) => rowOf[entry]).sort((a, b) => a - b);
        if (known.has(setRows.join())) return;
        best = gain(set, failed);
        records.push({ key: setRows.join(), setRows, failed });
      },
      descends: (set, failed, rest) => gain(set, failed) + total(rest) > best,
      stops: (work) => {
        this.work = before + work;
        return this.work > PRICING_WORK.most || (records.length > 0 && work > PRICING_WORK.enough);
      },
    });
    const columns = records.slice(-COLUMNS_PER_WALK).map(({ key, setRows, failed }) => {
      known.add(key);
      const values = [1, ...setRows.map(() => 1), lossShare(master, block, failed)];
      return { indices: [rows.ofBlock[at], ...setRows, rows.loss], values };
    });
    return { columns, ended };
  }
}
