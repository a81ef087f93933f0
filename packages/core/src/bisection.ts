export interface Bracket {
  readonly low: number;
  readonly high: number;
}

/**
 * Halves a bracket until `narrowEnough`, or until no double lies inside. `probe` is given the middle and returns what
 * it learnt: a new `high` at or below the middle, or a new `low` at or above it. Returning nothing ends the search.
 */
export function bisect(
  start: Bracket,
  narrowEnough: (bracket: Bracket) => boolean,
  probe: (middle: number) => Partial<Bracket> | undefined,
): Bracket {
  let bracket = start;
  while (!narrowEnough(bracket)) {
    const middle = (bracket.low + bracket.high) / 2;
    const learnt = middle > bracket.low && middle < bracket.high ? probe(middle) : undefined;
    if (!learnt) break;
    bracket = { ...bracket, ...learnt };
  }
  return bracket;
}
