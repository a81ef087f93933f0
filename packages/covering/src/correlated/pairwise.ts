/**
 * The pairwise model (Ahmed and Papageorgiou 2013): coverage w ≤ Σ w_j, with w_j ≤ x_j·Φ_j(Σ_{k ≠ j} p_jk x_k).
 * The compact form starts from w_j ≤ p_j x_j and adds lifted extended polymatroid cuts: for the sets k with
 * x_k + x_j > 1 by falling x, a_k is the drop of Φ_j as k joins those before it, b = Σ a_k, and
 *   w_j + (b − p_j)·x_j + Σ a_k x_k ≤ b.
 */
import type { Cut } from "@chancery/branch-and-cut";
import { positions } from "../common/frame.js";
import { type Master, type Separator, sumOf, withTerm } from "../common/master.js";
import { type Law, share } from "./laws.js";

/** The deepest cut for the set at position `own`, whose w is `column`. */
export function polymatroidCut(
  { sets, probabilities, both }: Law<"pairwise">,
  own: number,
  column: number,
  x: ArrayLike<number>,
): Cut {
  const others = positions(sets.length, (at) => at !== own && x[sets[at]] + x[sets[own]] > 1).sort(
    (a, b) => x[sets[b]] - x[sets[a]],
  );
  let [overlap, value] = [0, probabilities[own]];
  const drops = others.map((at) => {
    const before = value;
    overlap += both[own][at];
    value = share(probabilities[own], overlap);
    return before - value;
  });
  return {
    indices: [column, sets[own], ...others.map((at) => sets[at])],
    values: [1, -value, ...drops],
    upper: probabilities[own] - value,
  };
}

export function addPairwise(master: Master, law: Law<"pairwise">, coverage: number, writtenOut: boolean): Separator {
  const shares = Array.from(law.sets, (set, at) => {
    const column = master.addColumn();
    master.addRow({ indices: [column, set], values: [1, -law.probabilities[at]], upper: 0 });
    if (writtenOut) writeOutShare(master, law, at, column);
    return column;
  });
  master.addRow({ ...withTerm(sumOf(shares), coverage, -1), lower: 0 });
  return (x) => shares.flatMap((column, at) => (x[column] > 0 ? [polymatroidCut(law, at, column, x)] : []));
}

/** The large MILP: weights λ_ℓ pick the level in Φ_j, and a column stands for each product λ_ℓ·x_k. */
function writeOutShare(
  master: Master,
  { sets, probabilities, both }: Law<"pairwise">,
  own: number,
  column: number,
): void {
  const terms = { indices: [column], values: [1] };
  const others = positions(sets.length, (at) => at !== own && both[own][at] > 0);
  const weights = positions(Math.max(1, sets.length - 1)).map((below) => {
    const [level, weight] = [below + 1, master.addColumn()];
    terms.indices.push(weight);
    terms.values.push((-2 * probabilities[own]) / (level + 1));
    for (const at of others) {
      const product = master.addColumn();
      master.addRow({ indices: [weight, product], values: [1, -1], lower: 0 });
      master.addRow({ indices: [weight, product, sets[at]], values: [1, -1, 1], upper: 1 });
      master.addRow({ indices: [product, sets[at]], values: [1, -1], upper: 0 });
      terms.indices.push(product);
      terms.values.push(both[own][at] / (level * (level + 1)));
    }
    return weight;
  });
  master.addRow({ ...sumOf(weights), lower: 1, upper: 1 });
  master.addRow({ ...terms, upper: 0 });
}
