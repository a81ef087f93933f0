/** Finds a name as a person writes it among names as a modelling tool wrote them: `Demand[1,2]` for `c_l_demand(1_2)_`. */
import { nearestName } from "./nearest.js";

/** Without what Pyomo puts around a row's name, and without the number that sets equal names apart. */
function undecorated(name: string): string {
  return name.replace(/#\d+$/, "").replace(/^(?:c_[elu]|r_[lu])_(.+)_$/, "$1");
}

function caseless(name: string): string {
  return undecorated(name).normalize("NFC").toLowerCase();
}

/** Blind to brackets and separators. A minus sign and a decimal point in an index still count. */
function skeleton(name: string): string {
  return caseless(name)
    .replace(/(?<=[\p{L}\d])-|\.(?!\d)/gu, "_")
    .replace(/[\s()[\]{},'"_]+/g, "_")
    .replace(/^_|_$/g, "");
}

function roundBrackets(name: string): string {
  return caseless(name).replaceAll("[", "(").replaceAll("]", ")").replace(/, ?/g, "_");
}

const same = (name: string): string => name;
/** From the strictest reading to the loosest: how a known name is spelt, and how the written one is. */
const READINGS: readonly (readonly [(known: string) => string, (written: string) => string])[] = [
  [same, same],
  [undecorated, same],
  [caseless, (written) => written.normalize("NFC").toLowerCase()],
  [skeleton, (written) => (undecorated(written) === written ? skeleton(written) : "")],
];

export interface NameMatch {
  /** More than one when the name is ambiguous. */
  readonly positions: readonly number[];
  /** 0 for the exact name. */
  readonly looseness: number;
}

export class NameIndex {
  private readonly maps: Map<string, number[]>[] = [];

  constructor(readonly names: readonly string[]) {}

  /** The names that match under the strictest reading that matches any. */
  find(written: string): NameMatch | undefined {
    for (const [looseness, [, spell]] of READINGS.entries()) {
      const key = spell(written);
      const positions = key === "" ? undefined : this.mapFor(looseness).get(key);
      if (positions) return { positions, looseness };
    }
    return undefined;
  }

  /** The names that fit a pattern, in which `*` stands for any text. */
  findAll(pattern: string): readonly number[] {
    const match = this.find(pattern);
    if (match || !pattern.includes("*")) return match?.positions ?? [];
    for (const spell of [same, undecorated, roundBrackets]) {
      const parts = spell(pattern).split("*");
      const positions = this.names.flatMap((name, position) => (fits(spell(name), parts) ? [position] : []));
      if (positions.length > 0) return positions;
    }
    return [];
  }

  nearest(written: string): string | undefined {
    return nearestName(written, this.names.map(undecorated)) ?? nearestName(written, this.names);
  }

  private mapFor(looseness: number): Map<string, number[]> {
    if (this.maps[looseness]) return this.maps[looseness];
    const map = new Map<string, number[]>();
    this.names.forEach((name, position) => {
      const key = READINGS[looseness][0](name);
      const others = map.get(key);
      if (others) others.push(position);
      else map.set(key, [position]);
    });
    this.maps[looseness] = map;
    return map;
  }
}

/** Whether the name is made of two or more parts in order, with anything between them. */
function fits(name: string, parts: readonly string[]): boolean {
  if (!name.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.slice(at).endsWith(parts[parts.length - 1]);
}
