/** Covering problems as plain data: choose sets, each at a cost, so that items are covered. */
import type { Rows, SparseMatrix } from "@chancery/core";

/** What there is to choose from. */
export interface SetChoice {
  /** Costs are at least 0. */
  readonly sets: { readonly names: readonly string[]; readonly costs: Float64Array };
  /** Linear side constraints, with a 0/1 column per set. */
  readonly constraints?: Omit<Rows, "rhs">;
}

interface CoveringBase extends SetChoice {
  readonly name?: string;
  readonly items: readonly string[];
}

/** Scenarios of yes and no. Each takes ⌈width / 32⌉ words, and its entry k is bit k mod 32 of word ⌊k / 32⌋. */
export interface BitTable {
  readonly count: number;
  readonly width: number;
  readonly bits: Uint32Array;
  /** Non-negative, in any unit. Absent: all scenarios are equally likely. */
  readonly weights?: Float64Array;
}

/** Which items are demanded in each scenario. */
export interface DemandTable extends BitTable {
  /** The item of each entry. */
  readonly items: Int32Array;
  /** Takes each run of this many entries as independent of the others. */
  readonly blockSize?: number;
}

/** Every item that is demanded must be covered, with probability at least 1 − risk. */
export interface SetCoveringProblem extends CoveringBase {
  readonly kind: "set-covering";
  /** A row per item, with a 1 for each set that covers it. */
  readonly coverage: SparseMatrix;
  /** Independent of each other. An item is in at most one, and is never demanded if it is in none. */
  readonly demand: readonly DemandTable[];
  readonly risk: number;
}

/** At least `target` items must be covered, with probability at least 1 − risk. Items are independent. */
export interface PartialCoveringProblem extends CoveringBase {
  readonly kind: "partial-covering";
  /** A row per item, with the probability that each set covers it. */
  readonly coverage: SparseMatrix;
  /** `independent`: each set tries on its own. `threshold`: an item's probabilities add up, to at most 1. */
  readonly model: "independent" | "threshold";
  readonly target: number;
  readonly risk: number;
  /** For the sampling methods, in place of their own draws: which entries of `coverage` are live. */
  readonly scenarios?: BitTable;
}

/** What is known of the events that each of `sets` covers one item. */
export type CoverageLaw = { readonly sets: Int32Array } & (
  | {
      /** `agnostic`: the worst joint law with these probabilities counts. */
      readonly model: "independent" | "agnostic";
      readonly probabilities: Float64Array;
    }
  | {
      /** The events are independent given a hidden state. */
      readonly model: "mixture";
      /** Of each state; they add up to 1. */
      readonly priors: Float64Array;
      /** For each state, a probability per set. */
      readonly conditional: readonly Float64Array[];
    }
  | {
      /** Coverage is counted by a lower bound that holds for every law with these moments. */
      readonly model: "pairwise";
      readonly probabilities: Float64Array;
      /** Symmetric: `both[j][k]` is the probability that the j-th and the k-th set cover. The diagonal is not read. */
      readonly both: readonly Float64Array[];
    }
);

/** Each item has a probability of being covered, under a law of its own. */
export interface CorrelatedCoveringProblem extends CoveringBase {
  readonly kind: "correlated-covering";
  /** One per item. */
  readonly laws: readonly CoverageLaw[];
  /** The least `cost` that keeps to `risks`; or the greatest `least` probability of coverage, or `sum` of them. */
  readonly goal: "cost" | "least" | "sum";
  /** For the goal `cost`: the probability with which each item may stay uncovered. */
  readonly risks?: Float64Array;
  /** The most that the chosen sets may cost. */
  readonly budget?: number;
}

/** Any of the three. */
export type CoveringProblem = SetCoveringProblem | PartialCoveringProblem | CorrelatedCoveringProblem;
