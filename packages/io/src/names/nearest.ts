import { closestMatch } from "leven";
import { quote } from "../messages.js";

/** No name that someone typed is longer, and edit distance takes quadratic time. */
const LONGEST_NAME = 255;

/** The known name that is the fewest edits away, letter case aside, unless none is near. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const maxDistance = Math.max(2, Math.floor(name.length / 2));
  const nearest = closestMatch(name.toLowerCase(), lowered, { maxDistance });
  return nearest === undefined ? undefined : known[lowered.indexOf(nearest)];
}

/** The remedy for an unknown name, if a known one is near. */
export function didYouMean(name: string, known: readonly string[]): string | undefined {
  const nearest = nearestName(name, known);
  return nearest === undefined ? undefined : `Did you mean ${quote(nearest)}?`;
}
