/** A quick walk over JSON text for what `JSON.parse` does not tell: lines, repeated keys, depth and size. */
import { InputError } from "@chancery/core";
import { checkLimit, LIMITS } from "../limits.js";
import { quote } from "../messages.js";
import { lineAt } from "../text/decode.js";

export type Path = readonly (string | number)[];

const [QUOTE, PLUS, COMMA, MINUS, NINE, COLON] = [34, 43, 44, 45, 57, 58];
const LITERAL = /true|false|null|(?<=[\d.])e/iy;

/** Throws for a repeated key, which `JSON.parse` would drop in silence, and for what is too deep or too large. */
export function checkOutline(text: string, file?: string): void {
  walk(text, file);
}

/** The line of the value at a path, or of the nearest one around it. */
export function lineOfPath(text: string, wanted: Path): number {
  let [closest, position] = [0, 0];
  walk(text, undefined, (path, at) => {
    if (path.length <= closest || path.some((step, depth) => step !== wanted[depth])) return;
    [closest, position] = [path.length, at];
  });
  const token = /[^\s,[]/g;
  token.lastIndex = position;
  return lineAt(text, token.exec(text)?.index ?? position);
}

/** `onMember` is called where each key and each item starts. */
function walk(text: string, file?: string, onMember?: (path: Path, at: number) => void): void {
  const fail = (at: number, reason: string, remedy?: string): never => {
    throw new InputError(reason, { file, line: lineAt(text, at), remedy });
  };
  const path: (string | number)[] = [];
  const keySets: (Set<string> | undefined)[] = [];
  let [stringStart, stringEnd, count] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 32 || code === PLUS || (code >= MINUS && code <= NINE && text[at] !== "/")) continue;
    const top = path.length - 1;
    if (code === COMMA) {
      count++;
      const step = path[top];
      if (typeof step !== "number") continue;
      path[top] = step + 1;
      onMember?.(path, at);
    } else if (code === QUOTE) {
      stringStart = at;
      for (at++; at < text.length && text[at] !== '"' && text[at] !== "\n"; at++) if (text[at] === "\\") at++;
      if (text[at] !== '"') fail(stringStart, "a string is not closed");
      stringEnd = at + 1;
    } else if (code === COLON) {
      const keys = keySets[top];
      if (!keys || stringEnd === 0) return;
      const key = decodeKey(text.slice(stringStart, stringEnd));
      stringEnd = 0;
      if (keys.has(key)) fail(at, `the key ${quote(key)} is given twice`);
      checkLimit(keys.add(key).size, LIMITS.names, { file });
      path[top] = key;
      onMember?.(path, at);
    } else if (text[at] === "{" || text[at] === "[") {
      count++;
      keySets.push(text[at] === "{" ? new Set() : undefined);
      checkLimit(path.push(text[at] === "{" ? "" : 0), LIMITS.jsonDepth, { file });
      if (text[at] === "[") onMember?.(path, at);
    } else if (text[at] === "}" || text[at] === "]") {
      if (/,\s*$/.test(text.slice(Math.max(0, at - 40), at)))
        fail(at, `a comma comes just before ${text[at]}`, "Delete it");
      path.pop();
      keySets.pop();
    } else {
      LITERAL.lastIndex = at;
      if (!LITERAL.test(text)) {
        const word = /[^\s,:\]}]*/.exec(text.slice(at, at + 40))?.[0] || text[at];
        fail(at, `${quote(word)} is not JSON`, /^inf/i.test(word) ? "Write null for no bound" : undefined);
      }
      at = LITERAL.lastIndex - 1;
    }
  }
  checkLimit(count, LIMITS.jsonValues, { file });
}

function decodeKey(literal: string): string {
  if (!literal.includes("\\")) return literal.slice(1, -1);
  try {
    return JSON.parse(literal);
  } catch {
    // Parsing the whole text reports it.
    return literal;
  }
}
