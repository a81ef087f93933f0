/** What the name of a column refers to in the model. */
import { type LinearProblem, OBJECTIVE_ROW, RIGHT_HAND_SIDE } from "@chancery/core";
import { quote, quoteList } from "../messages.js";
import { NameIndex, type NameMatch } from "../names/name-index.js";
import { nearestName } from "../names/nearest.js";

const MOST_COLONS = 8;
/** Enough to show that a name is ambiguous. */
const MOST_RIVALS = 6;

export interface Target {
  readonly row: number;
  readonly column: number;
}

export class Targets {
  private readonly variables: NameIndex;
  private readonly objective: NameIndex;

  constructor(
    problem: LinearProblem,
    private readonly rows: NameIndex,
    /** The row in which a bare variable name is a coefficient. */
    private readonly onlyRow: number | undefined,
  ) {
    this.variables = new NameIndex(problem.variables.names);
    this.objective = new NameIndex([problem.objective.name]);
  }

  /** The closest readings of a name: none, one, or several if it is ambiguous. */
  find(name: string): Target[] {
    const exactly = (position: number): NameMatch => ({ positions: [position], looseness: 0 });
    const readings: [NameMatch | undefined, NameMatch | undefined][] = [
      [this.rows.find(name), exactly(RIGHT_HAND_SIDE)],
    ];
    for (const [row, variable] of splits(name)) readings.push([this.findRow(row), this.variables.find(variable)]);
    if (this.onlyRow !== undefined) readings.push([exactly(this.onlyRow), this.variables.find(name)]);
    let best: [NameMatch, NameMatch] | undefined;
    for (const [row, column] of readings) {
      if (!row || !column) continue;
      if (!best || row.looseness + column.looseness < best[0].looseness + best[1].looseness) best = [row, column];
    }
    const [rows = [], columns = []] = best?.map(({ positions }) => positions.slice(0, MOST_RIVALS)) ?? [];
    return rows.flatMap((row) => columns.map((column) => ({ row, column })));
  }

  /** Whether a usual label may be meant for the model instead, as `hour` for the row `hours`. */
  resembles(name: string): boolean {
    return this.isVariable(name) || [`${name}s`, name.replace(/s$/i, "")].some((other) => this.rows.find(other));
  }

  private isVariable(name: string): boolean {
    return this.variables.find(name) !== undefined;
  }

  /** A sentence on what to do about a name that refers to nothing. */
  remedy(name: string): string {
    if (this.isVariable(name)) {
      return `It is a variable: head the column ${quote(`ROW:${name}`)}, or name its one row with --chance.`;
    }
    if (this.objective.find(name)) return `It is the objective: head a column of costs ${quote(`${name}:VARIABLE`)}.`;
    const nearest = name === "" ? undefined : this.nearest(name);
    if (nearest !== undefined) return `Did you mean ${quote(nearest)}?`;
    return this.rows.names.length > 0 ? `The rows are ${quoteList(this.rows.names)}.` : "The model has no rows.";
  }

  private nearest(name: string): string | undefined {
    for (const [row, variable] of splits(name)) {
      const nearRow = this.findRow(row) ? row : (this.rows.nearest(row) ?? this.objective.nearest(row));
      const nearVariable = this.isVariable(variable) ? variable : this.variables.nearest(variable);
      if (nearRow !== undefined && nearVariable !== undefined) return `${nearRow}:${nearVariable}`;
    }
    const bare = this.onlyRow === undefined ? undefined : this.variables.nearest(name);
    const candidates = [this.rows.nearest(name), bare, "probability", "weight"];
    return nearestName(
      name,
      candidates.filter((candidate) => candidate !== undefined),
    );
  }

  private findRow(name: string): NameMatch | undefined {
    const [row, objective] = [this.rows.find(name), this.objective.find(name)];
    return objective && (!row || objective.looseness < row.looseness)
      ? { ...objective, positions: [OBJECTIVE_ROW] }
      : row;
  }
}

/** Names may hold colons themselves, so each colon may be the one between row and variable. */
function splits(name: string): [row: string, variable: string][] {
  const found: [string, string][] = [];
  for (let at = name.indexOf(":"); at >= 0 && found.length < MOST_COLONS; at = name.indexOf(":", at + 1)) {
    found.push([name.slice(0, at).trim(), name.slice(at + 1).trim()]);
  }
  return found;
}
