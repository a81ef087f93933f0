import type { SparseVector } from "@chancery/core";

/** The row lower ≤ Σ values·x[indices] ≤ upper. It is copied at once, so its arrays may be used again. */
export interface Cut extends SparseVector {
  readonly lower?: number;
  readonly upper?: number;
  /** Valid only at the current node and below it, as when it was derived from the node's bounds. */
  readonly local?: boolean;
  /** What the row means to its author, such as a set of customers. Pricers get it back. */
  readonly tag?: unknown;
}

/** New bounds for a column. They can only tighten. */
export interface BoundChange {
  readonly column: number;
  readonly lower?: number;
  readonly upper?: number;
}

/** One part of a node. Everything here holds for the child and all its descendants. */
export interface Child<Data = unknown> {
  readonly bounds?: readonly BoundChange[];
  /** Unlike cuts, these never leave the LP while the search is inside the child. */
  readonly rows?: readonly Cut[];
  /** Becomes `node.data` for the plug-in that branched. Without it the child inherits the parent's. */
  readonly data?: Data;
  /** A proof that no point of the child costs less. */
  readonly bound?: number;
}

/** The node at hand. The object and its arrays are live: copy what must outlast the call. */
export interface SearchNode<Data = unknown> {
  /** Differs from node to node. */
  readonly id: number;
  /** 0 at the root. */
  readonly depth: number;
  /** How many rounds of `separate` this node has had. */
  readonly round: number;
  /** A passing node of a dive or of strong branching, which is no part of the proof. */
  readonly tentative: boolean;
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** The bounds that hold in the whole tree. A cut that is not `local` may rest on these alone. */
  readonly globalLower: readonly number[];
  readonly globalUpper: readonly number[];
  /** No point of this node costs less. */
  readonly bound: number;
  /** Points that cost this much or more no longer matter, and any cut or bound may exclude them. It never rises. */
  readonly cutoff: number;
  /** What this plug-in attached to the nearest ancestor, or to this node. */
  readonly data: Data | undefined;
  /** Tightens a column here and below, and says whether that changed it. Crossed bounds close the node. */
  tighten(column: number, lower: number, upper: number): boolean;
  /** The same for the whole tree. */
  tightenGlobally(column: number, lower: number, upper: number): boolean;
  /** Records a proof that no point of this node costs less than `bound`. ∞ closes the node. */
  raiseBound(bound: number): void;
  /** Hands a point straight to the keeper, past every `enforce`, and says whether it is the best so far. */
  offer(x: ArrayLike<number>): boolean;
}

/** The node as a branching rule sees it. */
export interface BranchingNode<Data = unknown> extends SearchNode<Data> {
  /** Strong branching: the LP value of a child before cuts and pricing, at most ∞. It is an estimate, not a proof. */
  probe(child: Child<Data>): number;
}

/** A column from a pricer. Its lower bound is 0, and it stays in the model for good. */
export interface PricedColumn {
  readonly cost: number;
  /** ∞ by default. */
  readonly upper?: number;
  readonly integer?: boolean;
  /** Its entries in the rows that the model had when the search was created. */
  readonly entries: SparseVector;
  /** Its entry in the cut or branching row with this tag; asked at any later time. Untagged rows get 0. */
  coefficient?(tag: unknown): number;
}

/** A column's reduced cost is costWeight·cost − Σ rowDuals·entries − Σ dual·coefficient(tag) over `cuts`. */
export interface Prices {
  /** 1, or 0 when the LP is infeasible and the duals are a Farkas ray. */
  readonly costWeight: 0 | 1;
  /** The LP's value; ∞ when it is infeasible. */
  readonly objective: number;
  /** Of the rows that the model had when the search was created. */
  readonly rowDuals: Float64Array;
  /** The tagged cuts and branching rows whose dual is not 0. */
  readonly cuts: readonly { readonly tag: unknown; readonly dual: number }[];
  /** Returns the column's index. */
  addColumn(column: PricedColumn): number;
}

/**
 * A named set of callbacks, all optional. None may touch the model. The feasible points are those that satisfy the
 * model, are whole in the integer columns and pass every `enforce`; the other callbacks only speed the search up.
 */
export interface Plugin<Data = unknown> {
  readonly name: string;

  /**
   * Before a node's LP, and again when bounds or the cutoff have moved. Acts through `tighten` and `raiseBound`.
   * - `"infeasible"`: the node holds no point that matters.
   * - nothing: go on.
   */
  propagate?(node: SearchNode<Data>): "infeasible" | undefined;

  /**
   * Lazy constraints, at a point whose integer columns are exactly whole. It must be exact.
   * - cuts: those that the point violates are added. If it violates none, or the list is empty, the point passes.
   * - `"rejected"`: the point is infeasible and there is no cut to say so. The node is branched on.
   * - `"undecided"`: no answer, as when time ran out. The node's bound stays in force.
   */
  enforce?(x: Float64Array, node: SearchNode<Data>): readonly Cut[] | "rejected" | "undecided";

  /**
   * Lazy constraints, when the LP is unbounded along `ray`. Needed only if that can happen.
   * - cuts: those that stop the ray are added. If none does, every feasible point stays feasible along the ray.
   * - `"undecided"`: no answer. The search then has no bound.
   */
  enforceRay?(ray: Float64Array, node: SearchNode<Data>): readonly Cut[] | "undecided";

  /**
   * Cutting planes, at any point within the node's bounds; at the root it need not be an LP optimum. It may miss cuts.
   * - cuts: the best of the violated ones enter the LP, and the others wait in the pool.
   * - an empty list: none found, or none sought at this depth or round.
   */
  separate?(x: Float64Array, node: SearchNode<Data>): readonly Cut[];

  /** At the root's first LP optimum and at every node's last one. Acts through `offer`. */
  findPoints?(x: Float64Array, node: SearchNode<Data>): void;

  /**
   * At an LP optimum that is fractional or was rejected.
   * - children, the most promising first: together they hold every point of the node that matters, and each is
   *   strictly smaller than the node. An empty list closes the node.
   * - `undefined`: the next plug-in decides, and at last the built-in rule.
   */
  branch?(x: Float64Array, node: BranchingNode<Data>): readonly Child<Data>[] | undefined;

  /**
   * Column generation, after every LP. Acts through `addColumn`, and through `raiseBound` for a Lagrangian bound.
   * The LP is solved again if a column was added. Otherwise:
   * - `"complete"`: no column outside the model has a negative reduced cost, so the LP's verdict stands.
   * - `"incomplete"`: there may be one. The LP's value is then no bound, and its infeasibility no proof.
   */
  price?(prices: Prices, node: SearchNode<Data>): "complete" | "incomplete";
}
