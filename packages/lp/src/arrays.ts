type Numbers = Float64Array | Int32Array | Uint8Array;

/** The array itself if it has room for `length` entries, or else a copy at least twice as long. */
export function withRoom<T extends Numbers>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** Closes the gaps at `positions`, which rise, among the first `length` entries. Returns how many are left. */
export function removeAt(array: Numbers, length: number, positions: ArrayLike<number>): number {
  let next = 0;
  let kept = Math.min(length, positions.length ? positions[0] : length);
  for (let i = kept; i < length; i++) {
    if (next < positions.length && positions[next] === i) next++;
    else array[kept++] = array[i];
  }
  return kept;
}

export function largestSize(values: ArrayLike<number>, length: number = values.length): number {
  let largest = 0;
  for (let i = 0; i < length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** The nearest power of two: a scale factor that causes no rounding. */
export function powerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}
