/** A depth-first walk over the droppable sets of a block: the sets of entries whose scenarios may all fail. */
import type { Clock } from "@chancery/core/internal";
import type { Block } from "./block.js";

/** The table of overlaps grows with the square of this. */
const WIDEST_BLOCK = 3000;

export interface Visitor {
  /** `set` is live, and in the order of the walk. */
  visit(set: readonly number[], failed: number): void;
  /** Whether to try adding any of `rest` to the set just visited. */
  descends?(set: readonly number[], failed: number, rest: readonly number[]): boolean;
  /** Given the work so far, in scenarios and entries looked at. */
  stops(work: number): boolean;
}

/** Visits the nonempty droppable subsets of `order`, and says whether it got to the end. */
export function walkDroppable(block: Block, order: readonly number[], clock: Clock, visitor: Visitor): boolean {
  if (block.items.length > WIDEST_BLOCK) return false;
  block.tabulateOverlaps();
  const { budget } = block;
  const set: number[] = [];
  /** The depth at which each scenario failed, or 0. */
  const failedAt = new Int32Array(block.mass.length);
  const levels = [block.entryMass];
  let work = 0;

  const extend = (candidates: readonly number[], before: number): boolean => {
    const depth = set.length + 1;
    // The mass that each entry would add to what has failed.
    const extra = levels[depth - 1];
    levels[depth] ??= new Float64Array(extra.length);
    const next = levels[depth];
    for (let at = 0; at < candidates.length; at++) {
      const entry = candidates[at];
      const [failed, overlap] = [before + extra[entry], block.overlap(entry)];
      set.push(entry);
      visitor.visit(set, failed);
      // The overlap of a pair bounds what this entry takes off another's extra mass, which spares most updates.
      const rest: number[] = [];
      for (let later = at + 1; later < candidates.length; later++) {
        const other = candidates[later];
        if (failed + extra[other] - overlap[other] <= budget) rest.push(other);
      }
      work += candidates.length - at;
      if (visitor.stops(work) || (depth <= 2 && clock.expired())) return false;
      if (rest.length > 0 && (visitor.descends?.(set, failed, rest) ?? true)) {
        const scenarios = block.scenariosOf(entry);
        next.set(extra);
        for (let k = 0; k < scenarios.length; k++) {
          if (failedAt[scenarios[k]] !== 0) continue;
          failedAt[scenarios[k]] = depth;
          if (depth > 1) block.spread(scenarios[k], -1, next);
        }
        if (depth === 1) for (const other of rest) next[other] -= overlap[other];
        work += 10 * scenarios.length + extra.length;
        if (
          !extend(
            rest.filter((other) => failed + next[other] <= budget),
            failed,
          )
        )
          return false;
        for (let k = 0; k < scenarios.length; k++) if (failedAt[scenarios[k]] === depth) failedAt[scenarios[k]] = 0;
      }
      set.pop();
    }
    return true;
  };
  return extend(order, 0);
}

export interface Droppable {
  /** In rising order. */
  readonly entries: readonly number[];
  readonly failed: number;
}

/** All nonempty droppable sets by their joined entries, unless there are more than `most`. */
export function listDroppable(block: Block, most: number, clock: Clock): Map<string, Droppable> | undefined {
  const found = new Map<string, Droppable>();
  const complete = walkDroppable(block, block.free, clock, {
    visit: (set, failed) => found.set(set.join(), { entries: [...set], failed }),
    stops: () => found.size > most,
  });
  return complete ? found : undefined;
}

/** The keys of the sets that lack one of these entries. */
export function keysBelow(entries: readonly number[]): string[] {
  return entries.map((_, at) => entries.toSpliced(at, 1).join());
}
