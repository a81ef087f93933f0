/** Parsers for the values of flags. Ranges are checked by the library, which has one home for each. */
import { InvalidArgumentError } from "commander";

export function decimal(text: string): number {
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim())) return Number(text);
  throw new InvalidArgumentError("It must be a number, such as 10 or 0.5.");
}

/** `0.01` or `1%`. */
export function share(text: string): number {
  return text.endsWith("%") ? decimal(text.slice(0, -1)) / 100 : decimal(text);
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** For a flag whose second value would silently replace a file that the user meant to be read. */
export function single(text: string, earlier: string | undefined): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError("This flag can be given only once.");
}
