/** JSON for people and for diffs: a line per key, and a line per item of a list of objects or lists. */
export function printJson(value: unknown): string {
  return `${print(value, "")}\n`;
}

function print(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return inline(value);
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    if (!value.some((item) => typeof item === "object" && item !== null)) return inline(value);
    return `[\n${inner}${value.map(inline).join(`,\n${inner}`)}\n${indent}]`;
  }
  const lines = definedEntries(value).map(([key, item]) => `${JSON.stringify(key)}: ${print(item, inner)}`);
  return lines.length > 0 ? `{\n${inner}${lines.join(`,\n${inner}`)}\n${indent}}` : "{}";
}

function inline(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (ArrayBuffer.isView(value)) return JSON.stringify(Array.from(value as Float64Array));
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  const pairs = definedEntries(value).map(([key, item]) => `${JSON.stringify(key)}: ${inline(item)}`);
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}

function definedEntries(value: object): [string, unknown][] {
  return Object.entries(value).filter(([, item]) => item !== undefined);
}
