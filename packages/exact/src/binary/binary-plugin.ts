/** The chance constraints of a binary problem, for a branch-and-cut search that has no other columns than x. */
import type { Cut, Plugin, SearchNode } from "@chancery/branch-and-cut";
import { sparseDot } from "@chancery/core/internal";
import type { LinearRun } from "@chancery/scenario-lp/internal";
import { type Activities, FREE, fixedBy } from "./activities.js";
import { liftedCover } from "./covers.js";
import type { Enumeration } from "./enumeration.js";
import type { Neighbourhoods } from "./neighbourhoods.js";
import { freeColumns } from "./prices.js";
import { quantileRows } from "./quantile-rows.js";

/** The work after which the enumeration of a subtree is given up. */
const SUBTREE_WORK = 6e7;
export const MOST_ENUMERATED = 64;

export class BinaryPlugin implements Plugin {
  readonly name = "binary scenarios";
  /** Subtrees with at most this many free variables are enumerated. It follows what has worked. */
  private reach: number;
  private nodes = 0;
  private nextHeuristic = 0;
  private pause = 1;

  /** With a `reach` of 0 no subtree is enumerated. */
  constructor(
    private readonly run: LinearRun,
    private readonly activities: Activities,
    private readonly enumeration: Enumeration,
    private readonly neighbourhoods: Neighbourhoods,
    reach: number,
  ) {
    this.reach = reach;
  }

  enforce(x: Float64Array): readonly Cut[] {
    const cover = liftedCover(this.activities, x, new Int8Array(x.length).fill(FREE));
    if (cover && cover.indices.length > 0 && violates(x, cover)) return [cover];
    if (this.run.judge.check(x)) return [];
    const ones = x.reduce((sum, value) => sum + value, 0);
    return [{ indices: [...x.keys()], values: x.map((value) => 2 * value - 1), upper: ones - 1 }];
  }

  separate(x: Float64Array, node: SearchNode): readonly Cut[] {
    const { activities } = this;
    const held = fixedBy(node.lower, node.upper);
    if (freeColumns(held).length <= this.reach) return [];
    const cover = liftedCover(activities, x, held);
    const rows =
      node.depth === 0 || node.round === 0 ? activities.blocks.flatMap((part) => quantileRows(part, x, node)) : [];
    const cuts = [...(cover ? [cover] : []), ...rows].map((cut) => ({ ...cut, local: node.depth > 0 }));
    // A cut without terms says that the node's own choice is overdrawn.
    if (cuts.some((cut) => cut.indices.length === 0)) node.raiseBound(Infinity);
    return cuts.filter((cut) => cut.indices.length > 0 && violates(x, cut));
  }

  findPoints(x: Float64Array, node: SearchNode): void {
    const { run, neighbourhoods, enumeration } = this;
    if (this.nodes++ >= this.nextHeuristic) {
      const before = run.bestCost;
      neighbourhoods.round(x);
      neighbourhoods.improve(2);
      this.pause = run.bestCost < before ? 1 : Math.min(100, this.pause + 1);
      this.nextHeuristic = this.nodes + this.pause;
    }
    const held = fixedBy(node.lower, node.upper);
    const count = freeColumns(held).length;
    if (count > this.reach) return;
    const before = enumeration.work;
    if (enumeration.search(held, x.map(Math.round), SUBTREE_WORK)) {
      node.raiseBound(enumeration.horizon);
      if (enumeration.work - before < SUBTREE_WORK / 4) this.reach = Math.min(MOST_ENUMERATED, this.reach + 0.25);
    } else this.reach = Math.max(4, this.reach - 1);
  }
}

function violates(x: Float64Array, { indices, values, upper = Infinity }: Cut): boolean {
  return sparseDot({ indices, values }, x) > upper + 1e-6;
}
