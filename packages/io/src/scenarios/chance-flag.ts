import { InputError } from "@chancery/core";
import { parseRisk } from "@chancery/core/internal";
import { quote } from "../messages.js";

/** Rows that must hold together. */
export interface ChanceGroup {
  /** Names, in which `*` stands for any text. */
  readonly rows: readonly string[];
  /** By default the `risk` of the options. */
  readonly risk?: number;
}

/** Reads `ROWS[@RISK]`, such as `a,b*@5%`. A comma inside brackets is part of the name, as in `x[1,2]`. */
export function parseChanceFlag(text: string): ChanceGroup {
  const at = text.lastIndexOf("@");
  const hasRisk = at >= 0 && /^\s*(?:$|[\d.+-])[^\])]*$/.test(text.slice(at + 1));
  const rows = [""];
  let depth = 0;
  for (const character of hasRisk ? text.slice(0, at) : text) {
    if ("([{".includes(character)) depth++;
    else if (")]}".includes(character)) depth--;
    if (character === "," && depth <= 0) rows.push("");
    else rows[rows.length - 1] += character;
  }
  if (rows.some((row) => row.trim() === "")) {
    throw new InputError(`--chance ${quote(text)} lacks the name of a row`, { remedy: "Write it as a,b or a,b@5%" });
  }
  return { rows: rows.map((row) => row.trim()), ...(hasRisk && { risk: parseRisk(text.slice(at + 1)) }) };
}
