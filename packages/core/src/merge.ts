import { ChanceBlock } from "./chance-block.js";

/**
 * The same chance constraint with equal scenarios merged into one of their total mass, and those of mass 0 left out.
 * Scenarios are compared on this block's entries only. Returns the block itself when there is nothing to merge.
 */
export function mergeScenarios(block: ChanceBlock): ChanceBlock {
  const { table, lineStarts, layout } = block;
  const slots = Int32Array.from(new Set([...layout.randomSlots, ...layout.rhsSlots.filter((slot) => slot >= 0)]));
  const multipliers = Float64Array.from(slots, (_, position) => 2 + Math.sin(position + 1));
  const groupsByHash = new Map<number, number>();
  const nextInChain: number[] = [];
  const groupLines: number[] = [];
  const groupMasses: number[] = [];
  const equal = (first: number, second: number): boolean =>
    slots.every((slot) => table[first + slot] === table[second + slot]);

  for (let scenario = 0; scenario < block.scenarioCount; scenario++) {
    if (block.mass[scenario] === 0) continue;
    const line = lineStarts[scenario];
    let hash = 0;
    for (let k = 0; k < slots.length; k++) hash += multipliers[k] * table[line + slots[k]];
    const head = groupsByHash.get(hash) ?? -1;
    let group = head;
    while (group >= 0 && !equal(groupLines[group], line)) group = nextInChain[group];
    if (group >= 0) groupMasses[group] += block.mass[scenario];
    else {
      groupsByHash.set(hash, groupLines.length);
      nextInChain.push(head);
      groupLines.push(line);
      groupMasses.push(block.mass[scenario]);
    }
  }
  if (groupLines.length === block.scenarioCount) return block;
  return new ChanceBlock(block.name, block.risk, layout, table, Int32Array.from(groupLines), {
    mass: Float64Array.from(groupMasses),
    totalMass: block.totalMass,
    budget: block.budget,
    uniform: false,
  });
}
