/** One pass over the sections of an MPS file. */
import { type LinearProblem, OBJECTIVE_ROW } from "@chancery/core";
import { named, quote } from "../messages.js";
import { ModelDraft } from "../model/draft.js";
import type { Unsupported } from "../model/unsupported.js";
import { didYouMean } from "../names/nearest.js";
import type { ReadOptions } from "../options.js";
import { boundMarkedIntegers, readBoundLine, sidesOf } from "./bounds.js";
import { type Layout, type LineHandler, mpsNumber, readLines } from "./lines.js";
import { QuadraticEntries } from "./quadratic.js";

const USER_CUT = -2;

const UNSUPPORTED = new Map<string, Unsupported>([
  ["SOS", "sos"],
  ["SETS", "sos"],
  ["INDICATORS", "indicators"],
  ["GENCONS", "functions"],
  ["PWLOBJ", "piecewise"],
]);

export class MpsReader implements LineHandler {
  private readonly draft: ModelDraft;
  private readonly quadratic: QuadraticEntries;
  private readonly rowOf = new Map<string, number>();
  private readonly rowTypes: string[] = [];
  private readonly rightSides = new Map<number, number>();
  private readonly ranges = new Map<number, number>();
  /** The first set of each section. The others are alternatives to it. */
  private readonly chosenSets = new Map<string, string>();
  private readonly lastColumnOfRow = new Map<number, number>();
  private section = "";
  private chosenObjective?: string;
  private senseGiven = false;
  private betweenMarkers = false;

  constructor(options: ReadOptions) {
    this.draft = new ModelDraft(options);
    this.quadratic = new QuadraticEntries(this.draft);
  }

  read(text: string, layout: Layout): LinearProblem {
    const { draft } = this;
    const rest = readLines(text, layout, draft, this);
    if (this.section === "") draft.fail("there is no model in this file");
    this.checkEnd(rest);
    if (this.chosenObjective !== undefined && draft.objectiveName === undefined) {
      draft.fail(`OBJNAME names ${quote(this.chosenObjective)}, which is not an N row`);
    }
    if (!this.senseGiven && /^\*SENSE:Maximize/m.test(text.slice(0, 1000))) {
      draft.sense = "max";
      draft.notices.add("The objective is maximised, as the comment *SENSE:Maximize says.");
    }
    this.setSides();
    this.quadratic.addToObjective();
    boundMarkedIntegers(draft);
    return draft.build();
  }

  private checkEnd(rest: string | undefined): void {
    const { draft } = this;
    if (rest === undefined) {
      draft.fail("the file stops without ENDATA, so it may be cut short", "If it is whole, add ENDATA");
    } else if (/^(?:QUADOBJ|QMATRIX|QSECTION)\b/im.test(rest)) {
      draft.fail("quadratic terms follow ENDATA", "Move them above it");
    } else if (/^(?!\*)[^\S\n]*\S/m.test(rest)) {
      draft.notices.add(`The text after ENDATA on line ${draft.line} is not read.`);
    }
  }

  header(word: string, argument: string): boolean {
    const { draft } = this;
    this.section = word;
    if (word === "NAME") draft.name = argument;
    else if (word === "QCMATRIX" || (word === "QSECTION" && argument && argument !== draft.objectiveName)) {
      draft.refuse("quadratic");
    } else if (word === "CSECTION") draft.refuse("cones");
    else if (word === "SCENARIOS") draft.refuse("scenarios");
    else if (word.startsWith("OBJ") && argument) this.data(argument.split(/\s+/));
    return word !== "ENDATA";
  }

  data(line: string[]): void {
    const { draft, section } = this;
    const fields = this.withoutComment(line);
    if (fields.length === 0) return;
    const unsupported = UNSUPPORTED.get(section);
    if (unsupported) draft.refuse(unsupported);
    if (section.startsWith("OBJSENS")) this.readSense(fields[0]);
    else if (section === "OBJNAME") this.chosenObjective = fields[0];
    else if (section === "" || section === "NAME" || fields.length === 1) {
      draft.fail(
        `${quote(fields[0])} is not a section of an MPS file`,
        "Expected ROWS, COLUMNS, RHS, RANGES or BOUNDS",
      );
    } else if (section === "COLUMNS") this.readColumn(fields);
    else if (section === "RHS") this.readRowValues(fields, this.rightSides);
    else if (section === "RANGES") this.readRowValues(fields, this.ranges);
    else if (section === "BOUNDS") this.readBound(fields);
    else if (section.startsWith("Q")) this.readQuadratic(fields);
    else this.readRow(fields);
  }

  /** Names may start with $ or * too, so only an unknown one opens a comment. */
  private withoutComment(fields: string[]): string[] {
    if (fields[0] === "*" || fields[0] === "$") return this.draft.columnOf.has(fields[0]) ? fields : [];
    const start = fields.findIndex(
      (field, at) => at >= 2 && /^[$*]/.test(field) && !this.rowOf.has(field) && !this.draft.columnOf.has(field),
    );
    if (start < 0) return fields;
    // A word with a value after it is more likely a misspelt row.
    const isPair =
      start === fields.length - 2 && fields[start].length > 1 && !Number.isNaN(mpsNumber(fields[start + 1]));
    return isPair ? fields : fields.slice(0, start);
  }

  private readSense(word: string): void {
    if (!/^(?:min|max)(?:imi[sz]e)?$/i.test(word)) this.draft.fail(`expected MIN or MAX, but found ${quote(word)}`);
    this.draft.sense = /^max/i.test(word) ? "max" : "min";
    this.senseGiven = true;
  }

  private readRow([written, name, ...rest]: readonly string[]): void {
    const { draft, rowOf } = this;
    const type = written.toUpperCase();
    if (!/^[NGLE]$/.test(type)) draft.fail(`${quote(written)} is not a type of row`, "Use N, G, L or E");
    if (type === "N" && rest.length === 4) draft.refuse("objectives");
    if (rest.length > 0) draft.fail("expected the type and the name of a row", "In free format a name has no blanks");
    if (rowOf.has(name)) draft.fail(`two rows are named ${quote(name)}`);
    if (this.section === "USERCUTS") {
      rowOf.set(name, USER_CUT);
      draft.skipUserCuts();
    } else if (type === "N" && draft.objectiveName === undefined && name === (this.chosenObjective ?? name)) {
      rowOf.set(name, OBJECTIVE_ROW);
      draft.objectiveName = name;
    } else {
      rowOf.set(name, draft.addRow({ name, lower: -Infinity, upper: Infinity, rhs: NaN }));
      this.rowTypes.push(type);
    }
  }

  private readColumn(fields: readonly string[]): void {
    const { draft } = this;
    const marker = fields.findIndex((field) => /^'MARKER'$/i.test(field) && !this.rowOf.has(field));
    if (marker >= 0) {
      const kind = fields[marker + 1]?.toUpperCase() ?? "";
      if (kind.startsWith("'SOS")) draft.refuse("sos");
      if (kind !== "'INTORG'" && kind !== "'INTEND'") draft.fail("expected 'INTORG' or 'INTEND' after 'MARKER'");
      this.betweenMarkers = kind === "'INTORG'";
      return;
    }
    if (fields.length % 2 === 0) draft.fail("expected a variable, then pairs of a row and a value");
    const column = draft.column(fields[0]);
    const variable = draft.variables[column];
    variable.integer ||= this.betweenMarkers;
    for (let at = 1; at < fields.length; at += 2) {
      const [row, value] = [this.row(fields[at]), this.coefficient(fields[at + 1])];
      if (row === USER_CUT) continue;
      if (this.lastColumnOfRow.get(row) === column) {
        draft.fail(`${quote(fields[0])} has two entries in row ${quote(fields[at])}`, "Merge them into one");
      }
      this.lastColumnOfRow.set(row, column);
      if (row === OBJECTIVE_ROW) variable.cost += value;
      else draft.addEntry(row, column, value);
    }
  }

  /** `[set] row value [row value]`. */
  private readRowValues(fields: readonly string[], values: Map<number, number>): void {
    const start = fields.length % 2;
    const wanted = this.isChosenSet(start === 1 ? fields[0] : "");
    for (let at = start; at < fields.length; at += 2) {
      const [row, value] = [this.row(fields[at]), this.number(fields[at + 1])];
      if (!wanted || row === USER_CUT) continue;
      if (values.has(row)) this.draft.fail(`row ${quote(fields[at])} is given twice in ${this.section}`);
      values.set(row, value);
    }
  }

  private readBound(fields: readonly string[]): void {
    const { draft } = this;
    const line = readBoundLine(fields, draft);
    const variable = draft.variables[this.column(line.variable)];
    const change = line.change((field) => this.number(field));
    if (this.isChosenSet(line.set)) draft.checkSides(Object.assign(variable, change));
  }

  private readQuadratic(fields: readonly string[]): void {
    if (fields.length % 2 === 0) this.draft.fail("expected two variables and a value");
    for (let at = 1; at < fields.length; at += 2) {
      const value = this.coefficient(fields[at + 1]);
      this.quadratic.add(this.column(fields[0]), this.column(fields[at]), value, this.section === "QMATRIX");
    }
  }

  private isChosenSet(set: string): boolean {
    const { section, chosenSets } = this;
    const chosen = chosenSets.get(section) ?? set;
    if (set !== "") chosenSets.set(section, chosen);
    if (set === "" || set === chosen) return true;
    this.draft.notices.add(`${section} holds several sets. Only the first, ${quote(chosen)}, is used.`);
    return false;
  }

  private setSides(): void {
    const { draft, rightSides, ranges } = this;
    draft.constant = 0 - (rightSides.get(OBJECTIVE_ROW) ?? 0);
    const free: string[] = [];
    draft.rows.forEach((row, position) => {
      const type = this.rowTypes[position];
      if (type === "N") {
        free.push(row.name);
        return;
      }
      Object.assign(row, sidesOf(type, rightSides.get(position) ?? 0, ranges.get(position)));
    });
    if (free.length > 0) {
      draft.notices.add(
        `The objective is ${quote(draft.objectiveName ?? "")}; nothing limits the N ${named("row", free)}.`,
      );
    }
  }

  private row(name: string): number {
    const { rowOf } = this;
    return rowOf.get(name) ?? this.draft.fail(`ROWS has no row ${quote(name)}`, didYouMean(name, [...rowOf.keys()]));
  }

  private column(name: string): number {
    const { columnOf } = this.draft;
    return (
      columnOf.get(name) ??
      this.draft.fail(`COLUMNS has no variable ${quote(name)}`, didYouMean(name, [...columnOf.keys()]))
    );
  }

  private number(field: string): number {
    const value = mpsNumber(field);
    return Number.isNaN(value) ? this.draft.fail(`${quote(field)} is not a number`) : value;
  }

  private coefficient(field: string): number {
    const value = this.number(field);
    return Number.isFinite(value) ? value : this.draft.fail(`a coefficient must be finite, not ${quote(field)}`);
  }
}
