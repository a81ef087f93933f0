import { closestMatch } from "leven";

/** The remedy for an unknown name: the nearest known one, unless none is near, and then all of them. */
export function suggest(name: string, known: readonly string[], plural: string): string {
  const maxDistance = Math.max(2, Math.floor(name.length / 2));
  const nearest = closestMatch(name.toLowerCase(), known, { maxDistance });
  return `${nearest ? `Did you mean "${nearest}"? ` : ""}The ${plural} are ${known.join(", ")}`;
}
