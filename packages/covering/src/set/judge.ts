import { checkOption, checkRisk, type Judge, riskBudget, withinRisk } from "@chancery/core/internal";
import { setBit, wordsFor } from "../common/bits.js";
import { checkBitTable, checkChoiceOfSets, checkIndices, checkMatrix, checkNames, need } from "../common/check.js";
import { uncoveredItems } from "../common/columns.js";
import { choiceJudge, positions } from "../common/frame.js";
import { outlineOf } from "../outline.js";
import type { DemandTable, SetCoveringProblem } from "../problem.js";

export function checkSetCovering(problem: SetCoveringProblem): void {
  const { sets, items, coverage, demand, risk } = problem;
  checkChoiceOfSets(problem);
  checkNames(items, "item");
  checkMatrix(coverage, items, "item", sets.names.length);
  checkRisk(risk);
  items.forEach((item, row) => {
    for (let at = coverage.starts[row]; at < coverage.starts[row + 1]; at++) {
      need(
        coverage.values[at] === 1,
        () => `set "${sets.names[coverage.indices[at]]}" covers "${item}" with probability ${coverage.values[at]}`,
        "With random demand, a set covers an item or does not",
      );
    }
  });
  need(Array.isArray(demand), () => "demand must be a list of tables");
  for (const table of demand) {
    need(table?.items instanceof Int32Array, () => "the items of a demand table must be an Int32Array");
    checkBitTable(table, table.items.length);
    checkOption(
      "the block size",
      table.blockSize,
      (size) => Number.isInteger(size) && size > 0,
      "a whole number above 0",
    );
  }
  checkIndices(
    demand.flatMap((table) => [...table.items]),
    items.length,
    "the demand",
    "item",
  );
}

/** The independent blocks of a table, as ranges of its entries. */
export function blockRanges({
  width,
  blockSize = width,
}: Pick<DemandTable, "width" | "blockSize">): [number, number][] {
  const ranges: [number, number][] = [];
  for (let from = 0; from < width; from += blockSize) ranges.push([from, Math.min(width, from + blockSize)]);
  return ranges;
}

/** Counts on the user's own tables, with none of the merging that the methods do. */
export function setCoveringJudge(problem: SetCoveringProblem): Judge {
  const masses = problem.demand.map(({ count, weights }) => riskBudget(problem.risk, count, weights));
  return choiceJudge(problem, {
    ...outlineOf(problem),
    violations(x) {
      const open = new Set(uncoveredItems(problem, x));
      let violation = 0;
      for (const [at, table] of problem.demand.entries()) {
        const { mass, budget, totalMass } = masses[at];
        for (const [from, to] of blockRanges(table)) {
          const mask = new Uint32Array(wordsFor(table.width));
          for (let entry = from; entry < to; entry++) if (open.has(table.items[entry])) setBit(mask, 0, entry);
          const failed = massMeeting(table, mask, mass, budget);
          if (failed > budget) return undefined;
          violation += (1 - violation) * (failed / totalMass);
        }
      }
      return withinRisk(violation, problem.risk) ? [violation] : undefined;
    },
  });
}

/** The mass of the scenarios that share an entry with the mask, counted no further than just past `enough`. */
function massMeeting({ bits, count }: DemandTable, mask: Uint32Array, mass: Float64Array, enough: number): number {
  const used = positions(mask.length, (word) => mask[word] !== 0);
  let sum = 0;
  for (let scenario = 0; scenario < count && used.length > 0 && sum <= enough; scenario++) {
    let hit = 0;
    for (let at = 0; at < used.length; at++) hit |= bits[scenario * mask.length + used[at]] & mask[used[at]];
    if (hit !== 0) sum += mass[scenario];
  }
  return sum;
}
