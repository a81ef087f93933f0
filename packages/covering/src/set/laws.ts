/**
 * The two laws of demand of Beraldi and Ruszczyński (2002), in independent blocks of consecutive items.
 *   Circular: ξ_k = max(Y_k, Y_next) around the block, with Y_k Bernoulli(α_k).
 *   Star:     ξ_k = 1 if Y_k + Y₀ ≥ 2, with Y_k Poisson(λ_k) and one Poisson Y₀ per block.
 */

import { checkChoice, checkOption, firstIndices } from "@chancery/core/internal";
import { PortableStream } from "@chancery/stats/internal";
import { setBit, wordsFor } from "../common/bits.js";
import { need } from "../common/check.js";
import type { DemandTable } from "../problem.js";
import { blockRanges } from "./judge.js";

const MOST_WORDS = 2 ** 28;

/** A law of demand. */
export interface DemandLaw {
  readonly shape: "circular" | "star";
  /** The rates of each block: one per item, and for a star the shared one last. */
  readonly rates: readonly (readonly number[])[];
}

/** The options of `sampleDemand`. */
export interface DemandSampleOptions {
  readonly shape: DemandLaw["shape"];
  readonly items: number;
  readonly scenarios: number;
  /** Of the law; all items by default. The table does not take it over, so its blocks are yours to declare. */
  readonly blockSize?: number;
  /** From 1 to 2³¹ − 2; 1 by default. */
  readonly seed?: number;
}

/** Draws a law, with α in [0.01, 0.0275] or λ in [0.1, 0.2], and then its scenarios, from one portable stream. */
export function sampleDemand(options: DemandSampleOptions): { law: DemandLaw; table: DemandTable } {
  const { shape, items: width, scenarios: count, blockSize, seed = 1 } = options;
  checkChoice("the law", shape ?? null, ["circular", "star"]);
  for (const [name, value] of [
    ["the number of items", width ?? null],
    ["the number of scenarios", count ?? null],
    ["the block size", blockSize],
  ] as const) {
    checkOption(name, value, (size) => Number.isInteger(size) && size > 0, "a whole number above 0");
  }
  const words = wordsFor(width);
  need(count * words <= MOST_WORDS, () => `${count} scenarios of ${width} items take over a gigabyte`);
  const stream = new PortableStream(seed);
  const star = shape === "star";
  const ranges = blockRanges({ width, blockSize });
  const rates = ranges.map(([from, to]) =>
    Array.from({ length: to - from + Number(star) }, () =>
      star ? 0.1 + 0.1 * stream.uniform() : 0.01 + 0.0175 * stream.uniform(),
    ),
  );
  // A draw is the number of these two steps that a uniform value reaches; for the circle, 0 means Y = 1.
  const low = Float64Array.from(rates.flat(), (rate) => (star ? Math.exp(-rate) : rate));
  const high = Float64Array.from(rates.flat(), (rate) => (star ? Math.exp(-rate) * (1 + rate) : 1));
  const [bits, draws] = [new Uint32Array(count * words), new Uint8Array(low.length)];
  for (let scenario = 0; scenario < count; scenario++) {
    for (let at = 0; at < draws.length; at++) {
      const value = stream.uniform();
      draws[at] = value < low[at] ? 0 : value < high[at] ? 1 : 2;
    }
    for (let block = 0; block < ranges.length; block++) {
      const [from, to] = ranges[block];
      for (let item = from; item < to; item++) {
        const demanded = star
          ? draws[item + block] + draws[to + block] >= 2
          : draws[item] === 0 || draws[item + 1 < to ? item + 1 : from] === 0;
        if (demanded) setBit(bits, scenario * words, item);
      }
    }
  }
  return { law: { shape, rates }, table: { items: firstIndices(width), count, width, bits } };
}

/** The exact probability that a law demands none of these items, which are counted from 0. */
export function reliabilityUnder({ shape, rates }: DemandLaw, uncovered: readonly number[]): number {
  let [probability, from] = [1, 0];
  for (const block of rates) {
    const size = block.length - Number(shape === "star");
    const open = [...new Set(uncovered)].map((item) => item - from).filter((entry) => entry >= 0 && entry < size);
    from += size;
    if (open.length === 0) continue;
    if (shape === "circular") {
      for (const entry of new Set(open.flatMap((entry) => [entry, (entry + 1) % size])))
        probability *= 1 - block[entry];
    } else {
      const total = open.reduce((sum, entry) => sum + block[entry], block[size]);
      probability *=
        Math.exp(-total) * (block[size] + open.reduce((product, entry) => product * (1 + block[entry]), 1));
    }
  }
  return probability;
}
