import { quote } from "../messages.js";
import type { ModelDraft } from "../model/draft.js";

interface Entry {
  readonly first: number;
  readonly second: number;
  readonly value: number;
  readonly line: number;
  /** Whether the section promised both triangles. */
  readonly full: boolean;
}

/**
 * The Q of ½ xᵀQx. QMATRIX lists all of it and QUADOBJ one triangle. Some writers list both triangles under QUADOBJ
 * too, so an entry and its mirror image always count as one.
 */
export class QuadraticEntries {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly draft: ModelDraft) {}

  add(first: number, second: number, value: number, full: boolean): void {
    const entry = { first, second, value, full, line: this.draft.line };
    if (this.entries.has(`${first} ${second}`)) this.fail(entry, "is given twice");
    this.entries.set(`${first} ${second}`, entry);
  }

  addToObjective(): void {
    for (const entry of this.entries.values()) {
      const { first, second, value, full } = entry;
      const mirror = this.entries.get(`${second} ${first}`);
      if (mirror ? mirror.value !== value : full && value !== 0) this.fail(entry, "differs from its mirror image");
      if (first <= second || !mirror) this.draft.products.push([first, second, first === second ? value / 2 : value]);
    }
  }

  private fail({ first, second, line }: Entry, fault: string): never {
    const [left, right] = [first, second].map((column) => quote(this.draft.variables[column].name));
    this.draft.line = line;
    return this.draft.fail(`the quadratic entry for ${left} and ${right} ${fault}`);
  }
}
