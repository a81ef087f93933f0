import type { Limit } from "@chancery/core";
import { type Clock, checkChoice, checkOption } from "@chancery/core/internal";
import type { Keeper } from "./keeper.js";

/** How the search works. None of it bears on what is proven. */
export interface Settings {
  /** `tree` branches over LPs. `mip` cuts at the root, then solves backend MIPs until no lazy constraint is violated. */
  readonly driver: "tree" | "mip";
  /** The most rounds of `separate` at the root. */
  readonly rootRounds: number;
  /** The most rounds of `separate` at any other node. */
  readonly nodeRounds: number;
  /** Separation ends after this many rounds in a row that hardly raise the bound. */
  readonly stallRounds: number;
  /** The most cuts that one round of separation adds. Lazy constraints are not limited. */
  readonly cutsPerRound: number;
  /** A cut may leave the LP after this many solves in a row with a dual of 0. */
  readonly cutAge: number;
  /** Strong branching tries a column until each direction has been seen this often; 0 turns it off. */
  readonly reliability: number;
  /** The share of the LP work that the diving heuristic may take; 0 turns it off. */
  readonly divingShare: number;
  readonly reducedCostFixing: boolean;
  /** A value this close to a whole number is not branched on, unless the point is then rejected. */
  readonly integralityTolerance: number;
  /** Megabytes for the open nodes. From there on the search goes depth first. */
  readonly memoryLimit: number;
}

/** Whom the search answers to, and how it works. */
export interface SearchOptions extends Partial<Settings> {
  readonly keeper: Keeper;
  readonly clock: Clock;
  /** Called after every node, root round and MIP. */
  readonly onProgress?: (statistics: Statistics) => void;
}

/** Limits on one call of `run`. They are looked at between solves. */
export interface RunLimits {
  /** Under the MIP driver each MIP counts as a node, and gets what is left as its own limit. */
  readonly nodeLimit?: number;
  /** Simplex iterations. */
  readonly iterationLimit?: number;
  /** Asked between nodes. Unlike a limit, a pause is not reported to the keeper. */
  readonly pause?: (statistics: Statistics) => boolean;
}

/** Counts since the search was created. The object is live. */
export interface Statistics {
  readonly nodes: number;
  readonly openNodes: number;
  readonly mostOpenNodes: number;
  readonly greatestDepth: number;
  /** All LP solves and their simplex iterations, with those of strong branching and dives. */
  readonly solves: number;
  readonly iterations: number;
  readonly probes: number;
  readonly dives: number;
  readonly mips: number;
  /** Solves that ended in a `SolverError`. */
  readonly failures: number;
  /** Rows that entered the LP from `separate` and the pool, and from `enforce` and `enforceRay`. */
  readonly cuts: number;
  readonly lazyCuts: number;
  readonly pricedColumns: number;
  readonly reducedCostFixings: number;
  /** The bound when the root was last left, and now. */
  readonly rootBound: number;
  readonly bound: number;
  /** By plug-in name: its callbacks' calls, the cuts they returned and the best points they offered. */
  readonly plugins: Readonly<Record<string, Readonly<PluginCounts>>>;
}

export interface PluginCounts {
  calls: number;
  cuts: number;
  points: number;
}

/** Why `run` returned. The keeper has the best point, and has been told `bound`. */
export type Outcome = { readonly bound: number } & Ending;

export type Ending =
  /** Nothing below the keeper's cutoff is left: its point is optimal, and if it has none there is none. */
  | { readonly status: "closed" }
  /** The keeper has a point, and feasible points improve without end along `ray`. */
  | { readonly status: "unbounded"; readonly ray: Float64Array }
  | { readonly status: "stopped"; readonly limit: Limit }
  /** By `pause`, or because the keeper is `finished` for a reason of its own. */
  | { readonly status: "paused" }
  /** The tree is used up, but some node could be neither closed nor split. `reason` is a sentence for the user. */
  | { readonly status: "unresolved"; readonly reason: string };

const isCount = (value: number): boolean => value >= 0 && (Number.isInteger(value) || value === Infinity);

export function settingsOf(options: Partial<Settings>): Settings {
  const settings: Settings = {
    driver: options.driver ?? "tree",
    rootRounds: options.rootRounds ?? Infinity,
    nodeRounds: options.nodeRounds ?? 3,
    stallRounds: options.stallRounds ?? 10,
    cutsPerRound: options.cutsPerRound ?? 100,
    cutAge: options.cutAge ?? 10,
    reliability: options.reliability ?? 2,
    divingShare: options.divingShare ?? 0.05,
    reducedCostFixing: options.reducedCostFixing ?? true,
    integralityTolerance: options.integralityTolerance ?? 1e-6,
    memoryLimit: options.memoryLimit ?? 256,
  };
  checkChoice("driver", settings.driver, ["tree", "mip"]);
  for (const name of ["rootRounds", "nodeRounds", "cutAge", "reliability"] as const) {
    checkOption(name, settings[name], isCount, "a whole number, at least 0");
  }
  for (const name of ["stallRounds", "cutsPerRound"] as const) {
    checkOption(name, settings[name], (value) => isCount(value) && value > 0, "a whole number, at least 1");
  }
  checkOption("divingShare", settings.divingShare, (value) => value >= 0 && value <= 1, "between 0 and 1");
  const { integralityTolerance } = settings;
  checkOption("integralityTolerance", integralityTolerance, (value) => value > 0 && value < 0.5, "in (0, 0.5)");
  checkOption("memoryLimit", settings.memoryLimit, (value) => value >= 0, "at least 0 megabytes");
  return settings;
}

export function checkLimits({ nodeLimit, iterationLimit }: RunLimits): void {
  checkOption("the node limit", nodeLimit, isCount, "a whole number, at least 0");
  checkOption("the iteration limit", iterationLimit, isCount, "a whole number, at least 0");
}

export type Counters = { -readonly [Name in Exclude<keyof Statistics, "plugins">]: number } & {
  readonly plugins: Record<string, PluginCounts>;
};

export function newCounters(): Counters {
  return {
    nodes: 0,
    openNodes: 0,
    mostOpenNodes: 0,
    greatestDepth: 0,
    solves: 0,
    iterations: 0,
    probes: 0,
    dives: 0,
    mips: 0,
    failures: 0,
    cuts: 0,
    lazyCuts: 0,
    pricedColumns: 0,
    reducedCostFixings: 0,
    rootBound: -Infinity,
    bound: -Infinity,
    plugins: {},
  };
}
