/** The streams from which published instances were drawn. Everything else uses `randomStream`. */
import { InputError } from "@chancery/core";

const STATE_SIZE = 624;

/** MT19937 (Matsumoto and Nishimura, 1998), with the recipes of NumPy's legacy `RandomState(seed)`. */
export class MersenneTwister {
  private readonly state = new Uint32Array(STATE_SIZE);
  private position = 0;
  private spareNormal = NaN;

  constructor(seed: number) {
    checkSeed(seed, 0, 2 ** 32 - 1);
    const { state } = this;
    state[0] = seed;
    for (let i = 1; i < STATE_SIZE; i++) state[i] = Math.imul(1812433253, state[i - 1] ^ (state[i - 1] >>> 30)) + i;
  }

  /** The next 32 bits. */
  word(): number {
    const { state, position } = this;
    this.position = (position + 1) % STATE_SIZE;
    const joined = (state[position] & 0x80000000) | (state[this.position] & 0x7fffffff);
    let word = state[(position + 397) % STATE_SIZE] ^ (joined >>> 1) ^ (-(joined & 1) & 0x9908b0df);
    state[position] = word;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }

  /** NumPy's `uniform(low, high)`; without arguments, `random_sample()`. */
  uniform(low = 0, high = 1): number {
    return low + (high - low) * (((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6)) / 2 ** 53);
  }

  /** From `low` to `high`, both included: NumPy's `randint(low, high + 1)`, for at most 2³² values. */
  integer(low: number, high: number): number {
    const span = high - low;
    if (!(Number.isSafeInteger(low) && Number.isSafeInteger(high) && span >= 0 && span < 2 ** 32)) {
      throw new InputError(`cannot draw a whole number from ${low} to ${high}`);
    }
    if (span === 0) return low;
    const mask = -1 >>> Math.clz32(span);
    for (;;) {
      const value = (this.word() & mask) >>> 0;
      if (value <= span) return low + value;
    }
  }

  /** NumPy's `standard_normal()`, up to the last bit of the logarithm. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const first = this.uniform(-1, 1);
      const second = this.uniform(-1, 1);
      const square = first * first + second * second;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareNormal = first * factor;
      return second * factor;
    }
  }
}

const MODULUS = 2 ** 31 - 1;

/** The minimal standard generator (Park, Miller and Stockmeyer, 1993), which is one line in any language. */
export class PortableStream {
  constructor(private state: number) {
    checkSeed(state, 1, MODULUS - 1);
  }

  /** state ← 48271 · state mod (2³¹ − 1). */
  next(): number {
    this.state = (this.state * 48271) % MODULUS;
    return this.state;
  }

  uniform(): number {
    return this.next() / MODULUS;
  }

  /** The cosine half of Box and Muller's pair: two uniforms for each value. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

function checkSeed(seed: number, least: number, most: number): void {
  if (Number.isInteger(seed) && seed >= least && seed <= most) return;
  throw new InputError(`the seed must be a whole number from ${least} to ${most}, not ${seed}`);
}
