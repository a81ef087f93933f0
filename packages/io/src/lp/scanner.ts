/** Reads the words of an LP file on demand, since what a word is depends on where it stands. */
import { quote } from "../messages.js";
import type { ModelDraft } from "../model/draft.js";
import { SECTIONS, type Section } from "./sections.js";

export type Relation = "<=" | ">=" | "=";

/** Where the parser is: after a whole term, where a variable is due, at the start of a statement, or in a list. */
export type Place = "after-term" | "operand" | "statement" | "list";

export interface Heading {
  readonly section: Section;
  readonly word: string;
  readonly indent: number;
}

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy;
const INFINITY = /inf(?:inity)?(?![^\s<>=+\\-])/iy;
const RELATION = /<=|=<|>=|=>|==|[<>=≤≥]/y;
const KEYWORD =
  /(?:(?:subject|such|lazy|user|general)[ \t]+(?:to|that|constraints?|cuts)|[a-z][a-z12.-]{1,15})(?![^\s:\\])/iy;
const AFTER_VARIABLE = /[ \t]*(?:[:<>=≤≥+*^-]|free(?!\S))/iy;
const INDEX = /\[[^[\]\n]{0,255}(?:\[[^[\]\n]{0,255}\][^[\]\n]{0,255}){0,8}\]|\([^\s()<>=:+*^\\]{0,255}\)/y;
const NAME_PART = /[^\s+\-*^<>=≤≥:[\]\\(−]+/y;
const NAME_START = /[^\s\d+\-*^<>=≤≥:[\]\\(),;/.−]|\.(?!\d)/y;
const LABEL_PART = /[^\s:[\\<>=]+/y;
const GUROBI_PART = /[^\s<>=*^[\\]+/y;
const CLOSING_COLON = /[ \t]*:[ \t]*\n/y;

export class Scanner {
  private at = 0;
  private lineStart = 0;
  /** Whether nothing but blanks comes before the next word on its line. */
  atLineStart = true;
  private current?: Heading;
  /** Gurobi puts blanks between all words, and writes names as they are: `a-b` and `2nd` are variables. */
  private readonly spaced: boolean;

  constructor(
    private readonly text: string,
    private readonly draft: ModelDraft,
  ) {
    this.spaced = /^\\ LP format - for model browsing/m.test(text.slice(0, 1000));
    this.advance(0);
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  /** Fails on the next word. */
  expected(what: string, remedy?: string): never {
    const found = this.done
      ? "the end of the file"
      : quote(/\S*/.exec(this.text.slice(this.at, this.at + 100))?.[0] ?? "");
    return this.draft.fail(`expected ${what}, but found ${found}`, remedy);
  }

  sees(symbol: string): boolean {
    return this.text.startsWith(symbol, this.at);
  }

  take(symbol: string): boolean {
    if (!this.sees(symbol)) return false;
    this.advance(symbol.length);
    return true;
  }

  /** Takes the next word if it matches a sticky pattern. */
  match(pattern: RegExp): string | undefined {
    const length = this.lengthOf(pattern, this.at);
    return length > 0 ? this.cut(length) : undefined;
  }

  /** The product of a run of signs, or 0 if there is none. */
  sign(): number {
    let sign = 0;
    while (!this.sees("->")) {
      if (this.take("+")) sign ||= 1;
      else if (this.take("-") || this.take("−")) sign = -(sign || 1);
      else break;
    }
    return sign;
  }

  number(): number | undefined {
    const length = this.lengthOf(NUMBER, this.at);
    if (length === 0 || (this.spaced && this.lengthOf(GUROBI_PART, this.at) > length)) return undefined;
    if (/[.,]/.test(this.text.charAt(this.at + length))) this.expected("a number", "Write it as 1234.5");
    return Number(this.cut(length));
  }

  infinity(): number | undefined {
    return this.match(INFINITY) ? Infinity : undefined;
  }

  relation(): Relation | undefined {
    const symbol = this.match(RELATION);
    if (symbol === undefined) return undefined;
    if (/[<≤]/.test(symbol)) return "<=";
    return /[>≥]/.test(symbol) ? ">=" : "=";
  }

  name(): string | undefined {
    const digitFirst = this.spaced && /\d/.test(this.text.charAt(this.at));
    if (!digitFirst && this.lengthOf(NAME_START, this.at) === 0) return undefined;
    return this.cut((this.spaced ? this.endOfWord(GUROBI_PART, "[") : this.endOfWord(NAME_PART, "(")) - this.at);
  }

  /** The length of `name:`, or 0 if that is not what comes next. */
  private labelLength(): number {
    let end = this.endOfWord(LABEL_PART, "[");
    if (end === this.at) return 0;
    while (this.text[end] === " " || this.text[end] === "\t") end++;
    return this.text[end] === ":" ? end + 1 - this.at : 0;
  }

  seesLabel(): boolean {
    return this.labelLength() > 0;
  }

  label(): string | undefined {
    const length = this.labelLength();
    return length > 0 ? this.cut(length).slice(0, -1).trimEnd() : undefined;
  }

  /** The heading that comes next, unless the word is better read as a name: variables are called `gen` and `bin`. */
  heading(place: Place): Heading | undefined {
    if (!this.atLineStart && (place === "operand" || place === "list")) return undefined;
    const length = this.lengthOf(KEYWORD, this.at);
    const word = this.text.slice(this.at, this.at + length);
    const section = SECTIONS.get(word.toLowerCase().replace(/\s+/, " "));
    if (!section) return undefined;
    const heading = { section, word, indent: this.at - this.lineStart };
    if (/\s/.test(word) || !this.current) return heading;
    if (/^(?:bounds|generals|integers|binaries)$/i.test(word) && this.lengthOf(CLOSING_COLON, this.at + length))
      return heading;
    if (place === "after-term") return section === "rows" || !this.seesLabel() ? heading : undefined;
    if (this.lengthOf(AFTER_VARIABLE, this.at + length) > 0) return undefined;
    return this.isVariable(heading, this.current, place) ? undefined : heading;
  }

  /** For a keyword that stands alone, the layout decides. Only in a list can both readings lead to a valid model. */
  private isVariable({ section, word, indent }: Heading, current: Heading, place: Place): boolean {
    const known = this.draft.columnOf.has(word);
    if (indent > current.indent) return known || place === "operand";
    if (!known || place !== "list" || indent < current.indent) return false;
    if (section === "end" && this.text.slice(this.at + word.length).trim() === "") return false;
    if (/^[A-Z]/.test(word) !== /^[A-Z]/.test(current.word)) return true;
    return this.draft.fail(
      `${quote(word)} may be a variable or the start of a section`,
      "Indent the variable, or spell the section in capitals",
    );
  }

  enter(heading: Heading): void {
    this.current = heading;
    this.advance(heading.word.length);
  }

  /** A word is made of parts and of indices in brackets, which may hold signs and colons. */
  private endOfWord(part: RegExp, loneBracket: string): number {
    let end = this.at;
    for (;;) {
      const length = this.lengthOf(part, end) || (end > this.at ? this.lengthOf(INDEX, end) : 0);
      if (length === 0 && (end === this.at || this.text[end] !== loneBracket)) return end;
      end += length || 1;
    }
  }

  private lengthOf(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.test(this.text) ? pattern.lastIndex - from : 0;
  }

  private cut(length: number): string {
    const word = this.text.slice(this.at, this.at + length);
    this.advance(length);
    return word;
  }

  /** Moves past a word, and past the blanks and comments after it. */
  private advance(length: number): void {
    const { text } = this;
    this.at += length;
    this.atLineStart &&= length === 0;
    let lines = 0;
    for (; this.at < text.length; this.at++) {
      const character = text[this.at];
      if (character === "\n") {
        lines++;
        this.lineStart = this.at + 1;
        this.atLineStart = true;
      } else if (character === "\\") {
        const lineEnd = text.indexOf("\n", this.at);
        this.at = (lineEnd < 0 ? text.length : lineEnd) - 1;
      } else if (character !== " " && ((character > " " && character <= "~") || /\S/.test(character))) break;
    }
    if (!this.done) this.draft.line += lines;
  }
}
