/** The two models that are written out in full and handed to the backend's MIP solver. */
import { UnsupportedError } from "@chancery/core";
import type { Host } from "../common/frame.js";
import { sumOf, withTerm } from "../common/master.js";
import type { ItemMaster } from "./master.js";
import { keysBelow, listDroppable } from "./walk.js";

/** More than a solver in WebAssembly can hold. */
const MOST_ROWS = 2e6;
const MOST_SETS = 2e5;
const REMEDY = "Use auto or benders";

/** A continuous z per scenario, with z ≤ v for each item that it demands, and Σ mass·(1 − z) within the budget. */
export function searchScenarioMip(host: Host, master: ItemMaster): void {
  const { blocks } = master.demand;
  if (blocks.length > 1) throw new UnsupportedError("scenario-mip cannot take independent blocks", REMEDY);
  for (const block of blocks) {
    if (block.free.reduce((sum, entry) => sum + block.scenariosOf(entry).length, 0) > MOST_ROWS) {
      throw new UnsupportedError(`the scenario MIP would have over ${MOST_ROWS} rows`, REMEDY);
    }
    const holds = Array.from(block.mass, () => master.addColumn());
    for (const entry of block.free) {
      const covered = master.covered[block.items[entry]];
      for (const scenario of block.scenariosOf(entry))
        master.addRow({ indices: [covered, holds[scenario]], values: [1, -1], lower: 0 });
    }
    master.addRow({
      indices: holds,
      values: block.mass,
      lower: block.mass.reduce((sum, mass) => sum + mass, -block.budget),
    });
  }
  master.search(host, { lazy: master.coverCuts, direct: true, settings: { driver: "mip" } });
}

/**
 * The model of Saxena, Goyal and Lejeune (2010). With F(Z) the probability that a block demands no item of Z, each
 * droppable Z gives η ≤ ln F(Z)·(1 − Σ_Z v), and each minimal Z that is not droppable gives Σ_Z v ≥ 1.
 */
export function searchSaxena(host: Host, master: ItemMaster): void {
  const { clock } = host.run;
  const logarithms = master.addLogarithms();
  const tooMany = (): UnsupportedError =>
    new UnsupportedError("the blocks are too large for saxena to enumerate", REMEDY);
  let rows = 0;
  for (const [at, block] of master.demand.blocks.entries()) {
    const droppable = listDroppable(block, MOST_SETS, clock);
    if (clock.expired()) return;
    if (!droppable) throw tooMany();
    for (const { entries, failed } of droppable.values()) {
      const loss = block.loss(failed);
      const terms = { indices: master.columnsOf(block, entries), values: entries.map(() => -loss) };
      master.addRow({ ...withTerm(terms, logarithms[at], 1), upper: -loss });
      for (const entry of block.free.filter((entry) => entry > entries[entries.length - 1])) {
        const larger = [...entries, entry];
        if (droppable.has(larger.join()) || !keysBelow(larger).every((key) => droppable.has(key))) continue;
        rows = master.addRow({ ...sumOf(master.columnsOf(block, larger)), lower: 1 });
      }
      if (rows > MOST_ROWS) throw tooMany();
      if (clock.expired()) return;
    }
  }
  master.search(host, { lazy: master.coverCuts, direct: true, settings: { driver: "mip" } });
}
