import type { LinearProblem } from "@chancery/core";
import { named, quote } from "../messages.js";
import { ModelDraft } from "../model/draft.js";
import type { Unsupported } from "../model/unsupported.js";
import type { ReadOptions } from "../options.js";
import { cleanText } from "../text/decode.js";
import { readExpression } from "./expression.js";
import { type Heading, Scanner } from "./scanner.js";
import type { Section } from "./sections.js";
import { addRow, readBound, readRow } from "./statements.js";

const TITLE = /^\\(?:Problem name:| Model |\* Source Pyomo model name=)([^\n*]*)/m;

const UNSUPPORTED: Partial<Record<Section, Unsupported>> = {
  semi: "semicontinuous",
  sos: "sos",
  functions: "functions",
  piecewise: "piecewise",
};

/** Reads a model in the CPLEX LP format, as solvers and modelling tools write it. */
export function parseLp(text: string, options: ReadOptions = {}): LinearProblem {
  return new LpReader(cleanText(text, options), options).read();
}

class LpReader {
  private readonly draft: ModelDraft;
  private readonly scanner: Scanner;
  private readonly binaries = new Set<number>();
  /** Variables that a bound or a list names first, which is what a misspelt name looks like. */
  private readonly strays: string[] = [];
  private readonly rowsWithConstant: string[] = [];

  constructor(text: string, options: ReadOptions) {
    this.draft = new ModelDraft(options);
    this.draft.name = TITLE.exec(text.slice(0, 1000))?.[1].trim();
    this.scanner = new Scanner(text, this.draft);
  }

  read(): LinearProblem {
    const { scanner, draft } = this;
    let heading = this.readObjective();
    while (heading.section !== "end") heading = this.readSection(heading);
    scanner.enter(heading);
    if (!scanner.done)
      draft.notices.add(`The text after ${quote(heading.word)}, from line ${draft.line}, is not read.`);
    for (const column of this.binaries) {
      const variable = draft.variables[column];
      variable.lower = Math.max(0, variable.lower ?? 0);
      variable.upper = Math.min(1, variable.upper ?? 1);
    }
    this.noteOddities();
    return draft.build();
  }

  private readObjective(): Heading {
    const { scanner, draft } = this;
    const heading = scanner.heading("statement");
    if (heading?.section !== "min" && heading?.section !== "max") {
      return scanner.expected("Minimize or Maximize", "An LP file starts with its objective");
    }
    draft.sense = heading.section;
    scanner.enter(heading);
    if (scanner.match(/multi-objectives/iy)) draft.refuse("objectives");
    if (scanner.match(/:[^\n;]*;/y))
      draft.fail("this looks like lp_solve's own format", "Write it as CPLEX LP or as MPS");
    scanner.take(":");
    draft.objectiveName = scanner.label();
    const { columns, values, constant } = readExpression(scanner, draft, "objective");
    for (const [k, column] of columns.entries()) draft.variables[column].cost += values[k];
    draft.constant = constant;
    return scanner.heading("after-term") ?? scanner.expected("+, - or Subject To");
  }

  /** Returns the heading that follows the section. */
  private readSection(heading: Heading): Heading {
    const { scanner, draft } = this;
    const { section } = heading;
    if (section === "min" || section === "max") draft.refuse("objectives");
    scanner.enter(heading);
    scanner.take(":");
    const listed = section === "general" || section === "binary" || section === "semi";
    for (;;) {
      if (scanner.done) draft.fail("the file stops without End, so it may be cut short", "If it is whole, add End");
      const next = scanner.heading(listed ? "list" : "statement");
      if (next) return next;
      const unsupported = UNSUPPORTED[section];
      if (unsupported) draft.refuse(unsupported);
      if (section === "bounds" || listed) this.readVariableStatement(section);
      else this.readRowStatement(section);
    }
  }

  private readRowStatement(section: Section): void {
    const { draft } = this;
    const start = draft.line;
    const row = readRow(this.scanner, draft);
    if (section === "cuts") {
      draft.skipUserCuts();
      return;
    }
    draft.atLine(start, () => addRow(draft, row));
    if (row.name && row.body.constant !== 0) this.rowsWithConstant.push(row.name);
  }

  private readVariableStatement(section: Section): void {
    const { scanner, draft } = this;
    const [start, countBefore] = [draft.line, draft.variables.length];
    if (scanner.match(/scenario[ \t]+(?!free\b)\w/iy)) draft.refuse("scenarios");
    const column =
      section === "bounds" ? readBound(scanner, draft) : draft.column(scanner.name() ?? scanner.expected("a variable"));
    const variable = draft.variables[column];
    draft.atLine(start, () => draft.checkSides(variable));
    if (section !== "bounds") variable.integer = true;
    if (section === "binary") this.binaries.add(column);
    if (column >= countBefore) this.strays.push(variable.name);
  }

  private noteOddities(): void {
    const { draft, strays, rowsWithConstant } = this;
    if (strays.length > 0) draft.notices.add(`Neither the objective nor any row uses ${named("variable", strays)}.`);
    if (rowsWithConstant.length > 0) {
      draft.notices.add(
        `The constant in ${named("row", rowsWithConstant)} becomes part of the right-hand side, which a table replaces whole.`,
      );
    }
    const fraction = draft.variables.find(({ name }) => /\/[\d.]+$/.test(name));
    if (fraction) draft.notices.add(`${quote(fraction.name)} is read as the name of a variable, not as a division.`);
  }
}
