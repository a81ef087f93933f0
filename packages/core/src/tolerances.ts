const FEASIBILITY = 1e-6;
/** Differences in the objective below this are rounding, whatever their relative size. */
const NEGLIGIBLE_OBJECTIVE = 1e-9;

/** How far a row with this right-hand side may be exceeded and still hold. */
export function rowTolerance(rhs: number): number {
  return FEASIBILITY * Math.max(1, Math.abs(rhs));
}

/** |objective − bound| over the larger of their sizes, so that it is finite also when the objective is 0. */
export function relativeGap(objective: number, bound: number): number {
  const difference = Math.abs(objective - bound);
  return difference <= NEGLIGIBLE_OBJECTIVE ? 0 : difference / Math.max(Math.abs(objective), Math.abs(bound));
}

/** Whether a gap meets the one asked for. A gap of 0 is met to nine digits. */
export function gapMet(gap: number, target: number): boolean {
  return gap <= Math.max(target, 1e-9);
}

/** When minimising: a bound at or above this value closes the gap to `objective`, with a little to spare. */
export function closingBound(objective: number, target: number): number {
  return objective - Math.max(0.99 * Math.max(target, 1e-9) * Math.abs(objective), NEGLIGIBLE_OBJECTIVE / 2);
}
