/**
 * One independent block of demand, preprocessed (Chen, Chen, Dai and Lv 2024). An item that is demanded more often
 * than the risk allows must be covered, and is deleted from the scenarios. Equal scenarios are merged. The empty ones
 * always hold: they are dropped, but their mass stays in the total.
 */

import type { RiskBudget } from "@chancery/core/internal";
import { bitTable, wordsFor } from "../common/bits.js";
import { positions } from "../common/frame.js";
import type { BitTable } from "../problem.js";

interface Patterns extends BitTable {
  readonly weights: Float64Array;
}

/** Items are addressed by their entry, the position within the block. */
export class Block {
  readonly totalMass: number;
  readonly budget: number;
  /** The entries that must be covered. */
  readonly forced: number[];
  /** The entries that are ever demanded and may stay uncovered. */
  readonly free: number[];
  /** Of the scenarios that demand each free entry. */
  readonly entryMass: Float64Array;
  /** Of each merged scenario. */
  readonly mass: Float64Array;
  private readonly bits: Uint32Array;
  private readonly words: number;
  private readonly starts: Int32Array;
  private readonly demanding: Int32Array;
  /** All 0 between calls. */
  private readonly seen: Uint8Array;
  private readonly overlaps: Float64Array[] = [];

  /** Takes `items.length` entries of the table, beginning at `from`. */
  constructor(
    readonly items: Int32Array,
    table: BitTable,
    from: number,
    { mass, totalMass, budget }: RiskBudget,
  ) {
    const width = items.length;
    [this.totalMass, this.budget, this.words] = [totalMass, budget, wordsFor(width)];
    let patterns = merge({ ...table, weights: mass }, from, width, positions(width));
    const [entryMass, counts] = tally(patterns);
    this.entryMass = entryMass;
    this.forced = positions(width, (entry) => entryMass[entry] > budget);
    this.free = positions(width, (entry) => entryMass[entry] > 0 && entryMass[entry] <= budget);
    if (this.forced.length > 0) patterns = merge(patterns, 0, width, this.free);
    [this.bits, this.mass] = [patterns.bits, patterns.weights];
    this.seen = new Uint8Array(patterns.count);
    const sizes = this.forced.length > 0 ? tally(patterns)[1] : counts;
    this.starts = new Int32Array(width + 1);
    for (let entry = 0; entry < width; entry++) this.starts[entry + 1] = this.starts[entry] + sizes[entry];
    this.demanding = listByEntry(patterns, this.starts);
  }

  /** The merged scenarios that demand an entry. */
  scenariosOf(entry: number): Int32Array {
    return this.demanding.subarray(this.starts[entry], this.starts[entry + 1]);
  }

  /** For each of these entries, the mass of the scenarios that demand it and no earlier one. */
  firstMasses(order: readonly number[]): number[] {
    const { seen, mass, starts, demanding } = this;
    const masses = order.map((entry) => {
      let sum = 0;
      for (let at = starts[entry]; at < starts[entry + 1]; at++) {
        const scenario = demanding[at];
        if (seen[scenario] === 0) sum += mass[scenario];
        seen[scenario] = 1;
      }
      return sum;
    });
    seen.fill(0);
    return masses;
  }

  /** −ln of the probability that the block holds when this much mass fails. Losses add up over the blocks. */
  loss(failed: number): number {
    return -Math.log1p(-Math.min(1, failed / this.totalMass));
  }

  /** Adds `factor` times a scenario's mass to each entry that it demands. */
  spread(scenario: number, factor: number, sums: Float64Array): void {
    const { bits, words } = this;
    const amount = factor * this.mass[scenario];
    for (let word = 0; word < words; word++) {
      for (let rest = bits[scenario * words + word] | 0; rest !== 0; rest &= rest - 1) {
        sums[lowestEntry(word, rest)] += amount;
      }
    }
  }

  /** For each entry, the mass of the scenarios that demand both it and this one. */
  overlap(entry: number): Float64Array {
    if (!this.overlaps[entry]) {
      const sums = new Float64Array(this.items.length);
      for (const scenario of this.scenariosOf(entry)) this.spread(scenario, 1, sums);
      this.overlaps[entry] = sums;
    }
    return this.overlaps[entry];
  }

  /** Finds all overlaps in one pass, which is several times quicker than entry by entry. */
  tabulateOverlaps(): void {
    const { bits, words, mass, overlaps, free } = this;
    if (free.every((entry) => overlaps[entry])) return;
    const width = this.items.length;
    const [sums, entries] = [new Float64Array(width * width), new Int32Array(width)];
    for (let scenario = 0; scenario < mass.length; scenario++) {
      let count = 0;
      for (let word = 0; word < words; word++) {
        for (let rest = bits[scenario * words + word] | 0; rest !== 0; rest &= rest - 1) {
          const entry = lowestEntry(word, rest);
          entries[count++] = entry;
          for (let at = 0; at < count; at++) sums[entry * width + entries[at]] += mass[scenario];
        }
      }
    }
    for (const entry of free) {
      for (let later = entry + 1; later < width; later++) sums[entry * width + later] = sums[later * width + entry];
      overlaps[entry] = sums.subarray(entry * width, (entry + 1) * width);
    }
  }
}

function lowestEntry(word: number, bits: number): number {
  return 32 * word + 31 - Math.clz32(bits & -bits);
}

/** The distinct nonempty patterns that the kept entries of a range form, by open hashing. */
function merge(table: Patterns, from: number, width: number, kept: readonly number[]): Patterns {
  const [words, tableWords, shift, first] = [wordsFor(width), wordsFor(table.width), from & 31, from >>> 5];
  const mask = new Int32Array(bitTable(width, [kept]).bits);
  const most = Math.min(table.count, 2 ** kept.length);
  const slots = new Int32Array(1 << Math.ceil(Math.log2(2 * most + 2)));
  const [bits, weights] = [new Uint32Array((most + 1) * words), new Float64Array(most)];
  const { bits: source, weights: masses, count: scenarios } = table;
  let count = 0;
  for (let scenario = 0; scenario < scenarios; scenario++) {
    let hash = 0;
    let any = 0;
    for (let word = 0; word < words; word++) {
      const at = scenario * tableWords + first + word;
      const high = shift > 0 && first + word + 1 < tableWords ? source[at + 1] << (32 - shift) : 0;
      const value = ((source[at] >>> shift) | high) & mask[word];
      bits[count * words + word] = value;
      any |= value;
      hash = Math.imul(hash ^ value ^ (value >>> 16), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    if (any === 0 || masses[scenario] === 0) continue;
    let slot = hash & (slots.length - 1);
    while (slots[slot] !== 0 && !equal(bits, slots[slot] - 1, count, words)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] === 0) slots[slot] = ++count;
    weights[slots[slot] - 1] += masses[scenario];
  }
  return { count, width, bits: bits.subarray(0, count * words), weights: weights.subarray(0, count) };
}

function equal(bits: Uint32Array, first: number, second: number, words: number): boolean {
  for (let word = 0; word < words; word++) if (bits[first * words + word] !== bits[second * words + word]) return false;
  return true;
}

function forEachEntry({ bits, count, width }: Patterns, visit: (scenario: number, entry: number) => void): void {
  const words = wordsFor(width);
  for (let scenario = 0; scenario < count; scenario++) {
    for (let word = 0; word < words; word++) {
      for (let rest = bits[scenario * words + word] | 0; rest !== 0; rest &= rest - 1) {
        visit(scenario, lowestEntry(word, rest));
      }
    }
  }
}

/** The mass and the number of the patterns that hold each entry. */
function tally(patterns: Patterns): [Float64Array, Int32Array] {
  const [masses, counts] = [new Float64Array(patterns.width), new Int32Array(patterns.width)];
  forEachEntry(patterns, (scenario, entry) => {
    masses[entry] += patterns.weights[scenario];
    counts[entry]++;
  });
  return [masses, counts];
}

function listByEntry(patterns: Patterns, starts: Int32Array): Int32Array {
  const [lists, next] = [new Int32Array(starts[patterns.width]), starts.slice()];
  forEachEntry(patterns, (scenario, entry) => {
    lists[next[entry]++] = scenario;
  });
  return lists;
}
