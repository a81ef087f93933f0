/** What DIMACS and TNTP share: lines of blank-separated numbers, about nodes that are numbered from 1. */
import { InputError } from "@chancery/core";
import { quote } from "@chancery/io/internal";

const MOST_NODES = 10_000_000;

export class TextLine {
  readonly words: readonly string[];

  constructor(
    readonly text: string,
    private readonly line: number,
  ) {
    this.words = text.split(/[\s;]+/).filter(Boolean);
  }

  fail(reason: string, remedy?: string): never {
    throw new InputError(reason, { line: this.line, remedy });
  }

  number(position: number, what: string, allows = (value: number): boolean => value >= 0): number {
    const word = this.words[position] ?? this.fail(`${what} is missing`);
    const value = Number(word);
    return Number.isFinite(value) && allows(value) ? value : this.fail(`${what} cannot be ${quote(word)}`);
  }

  count(position: number, what: string): number {
    return this.number(position, what, (value) => Number.isInteger(value) && value >= 0 && value <= MOST_NODES);
  }

  node(position: number, nodeCount: number): string {
    const node = this.number(position, "a node", Number.isInteger);
    return node >= 1 && node <= nodeCount
      ? String(node)
      : this.fail(`there is no node ${node}: the nodes are 1 to ${nodeCount}`);
  }
}

/** The lines that hold something and do not match `comment`. */
export function textLines(text: string, comment: RegExp): TextLine[] {
  return text
    .split("\n")
    .map((line, at) => new TextLine(line.trim(), at + 1))
    .filter((line) => line.words.length > 0 && !comment.test(line.text));
}

export function numberedNodes(count: number): string[] {
  return Array.from({ length: count }, (_, node) => String(node + 1));
}

export function checkArcCount(found: number, declared: number): void {
  if (found === declared) return;
  throw new InputError(`the file announces ${declared} arcs, but holds ${found}`, {
    remedy: "Check that it is complete, or correct the count",
  });
}
