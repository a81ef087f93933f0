import type { BitTable } from "../problem.js";

/** The words that a scenario of this many entries takes. */
export function wordsFor(width: number): number {
  return (width + 31) >>> 5;
}

export function hasBit({ bits, width }: BitTable, scenario: number, entry: number): boolean {
  return ((bits[scenario * wordsFor(width) + (entry >>> 5)] >>> (entry & 31)) & 1) === 1;
}

/** Sets an entry of the scenario whose words begin at `start`. */
export function setBit(bits: Uint32Array, start: number, entry: number): void {
  bits[start + (entry >>> 5)] |= 1 << (entry & 31);
}

/** A table from the entries that are set in each scenario. */
export function bitTable(width: number, scenarios: readonly Iterable<number>[], weights?: ArrayLike<number>): BitTable {
  const words = wordsFor(width);
  const bits = new Uint32Array(scenarios.length * words);
  scenarios.forEach((entries, scenario) => {
    for (const entry of entries) setBit(bits, scenario * words, entry);
  });
  return { count: scenarios.length, width, bits, ...(weights && { weights: Float64Array.from(weights) }) };
}
