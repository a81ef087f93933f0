/**
 * The 0-1 knapsack, exactly, for any real masses: the lists of undominated (mass, gain) states of Nemhauser and Ullmann
 * (1969), over the items in order of gain per mass, with states pruned by the fractional bound. Rational masses
 * collapse into few states, as in a dynamic program.
 */
import { descendingOrder, firstIndices } from "@chancery/core/internal";

interface State {
  readonly mass: number;
  readonly gain: number;
  readonly item?: number;
  readonly before?: State;
}

/** Marks a set of the largest total gain whose mass is at most `budget`. */
export function packKnapsack(gains: Float64Array, mass: Float64Array, budget: number): Uint8Array {
  const ratios = gains.map((gain, item) => gain / mass[item]);
  const worthwhile = firstIndices(gains.length).filter((item) => gains[item] > 0 && mass[item] <= budget);
  const items = descendingOrder(ratios, worthwhile);
  const massBefore = new Float64Array(items.length + 1);
  const gainBefore = new Float64Array(items.length + 1);
  items.forEach((item, at) => {
    massBefore[at + 1] = massBefore[at] + mass[item];
    gainBefore[at + 1] = gainBefore[at] + gains[item];
  });

  let states: State[] = [{ mass: 0, gain: 0 }];
  let reachable = 0;
  items.forEach((item, at) => {
    const extended = states
      .filter((state) => state.mass + mass[item] <= budget)
      .map((before) => ({ mass: before.mass + mass[item], gain: before.gain + gains[item], item, before }));
    const merged = [...states, ...extended].sort((a, b) => a.mass - b.mass || b.gain - a.gain);
    let record = -1;
    // The items from `at + 1` up to `fitting` fill what a state leaves; heavier states come later and leave less.
    let fitting = items.length;
    states = merged.filter((state) => {
      if (state.gain <= record) return false;
      record = state.gain;
      const end = massBefore[at + 1] + budget - state.mass;
      while (fitting > at + 1 && massBefore[fitting] > end - 1e-12 * budget) fitting--;
      const filled = state.gain + gainBefore[fitting] - gainBefore[at + 1];
      reachable = Math.max(reachable, filled);
      const fraction = fitting < items.length ? (end - massBefore[fitting]) * ratios[items[fitting]] : 0;
      return filled + fraction >= reachable * (1 - 1e-12);
    });
  });
  const marks = new Uint8Array(gains.length);
  for (let state = states.at(-1); state?.item !== undefined; state = state.before) marks[state.item] = 1;
  return marks;
}
