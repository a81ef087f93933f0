/**
 * Seeded random streams on xoshiro128** (Blackman and Vigna, 2021). A stream's first state is a hash of its seed and
 * of the keys by which it was split off, so it does not depend on what other streams have drawn, or on which thread.
 */
import { InputError } from "@chancery/core";

/** A reproducible stream of random numbers. Not for secrets. */
export interface RandomStream {
  /** Uniform on the open interval (0, 1). */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** Uniform on the whole numbers from `low` to `high`, both included; at most 2³² of them. */
  integer(low: number, high: number): number;
  /** Puts the items in random order, in place. */
  shuffle<Item>(items: { length: number; [position: number]: Item }): void;
  /** An independent stream. The same key always gives the same one, however much this stream has drawn. */
  split(key: number | string): RandomStream;
}

/** The stream of a seed, which is any whole number. */
export function randomStream(seed: number): RandomStream {
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be a whole number, not ${seed}`);
  return new Xoshiro(absorb(Int32Array.of(0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344), seed));
}

class Xoshiro implements RandomStream {
  private readonly state: Int32Array;
  private spareNormal = NaN;

  constructor(private readonly origin: Int32Array) {
    this.state = origin.slice();
  }

  uniform(): number {
    // 52 bits and a half: neither end is reached, and 1 − u is exact.
    return ((this.word() >>> 6) * 2 ** 26 + (this.word() >>> 6) + 0.5) / 2 ** 52;
  }

  /** Marsaglia's polar method, which gives two at a time. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const first = 2 * this.uniform() - 1;
      const second = 2 * this.uniform() - 1;
      const square = first * first + second * second;
      if (square >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareNormal = second * factor;
      return first * factor;
    }
  }

  integer(low: number, high: number): number {
    const size = high - low + 1;
    if (!(Number.isSafeInteger(low) && Number.isSafeInteger(high) && size >= 1 && size <= 2 ** 32)) {
      throw new InputError(`cannot draw a whole number from ${low} to ${high}`);
    }
    const unbiased = 2 ** 32 - (2 ** 32 % size);
    for (;;) {
      const word = this.word();
      if (word < unbiased) return low + (word % size);
    }
  }

  shuffle<Item>(items: { length: number; [position: number]: Item }): void {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.integer(0, last);
      const item = items[last];
      items[last] = items[other];
      items[other] = item;
    }
  }

  split(key: number | string): RandomStream {
    return new Xoshiro(absorb(this.origin, key));
  }

  private word(): number {
    const { state } = this;
    const word = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return word >>> 0;
  }
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Hashes a key into four words. Its length goes first, so that the keys "1", "23" differ from "12", "3". */
function absorb(origin: Int32Array, key: number | string): Int32Array {
  const words = origin.slice();
  const text = String(key);
  for (let at = -1; at < text.length; at++) {
    words[0] ^= at < 0 ? text.length : text.charCodeAt(at);
    for (let step = 0; step < 8; step++) words[(step + 1) % 4] += scramble(words[step % 4] + 0x9e3779b9);
  }
  return words;
}

/** The finaliser of MurmurHash3. */
function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
