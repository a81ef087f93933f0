import type { Row } from "./row.js";

/** A cut outside the LP is forgotten after this many scans in a row that find it satisfied. */
const POOL_AGE = 200;
/** With more nonzeros than this, cuts age faster in proportion. */
const POOL_NONZEROS = 200_000;

/** The globally valid cuts, in the LP or not. */
export class CutPool {
  private readonly entries: { readonly row: Row; readonly hash: number; readonly lasting: boolean }[] = [];
  private readonly byHash = new Map<number, Row>();
  private nonzeros = 0;

  /** Under pricing, rows that agree on today's columns may differ on tomorrow's, so none count as duplicates. */
  constructor(private readonly findsDuplicates: boolean) {}

  /** Returns the row, or the one in the pool that already says as much. A lasting row is never forgotten. */
  add(row: Row, lasting = false): Row {
    const hash = this.findsDuplicates ? row.hash() : 0;
    if (this.findsDuplicates) {
      const twin = this.byHash.get(hash);
      if (!lasting && twin?.implies(row)) return twin;
      this.byHash.set(hash, row);
    }
    this.entries.push({ row, hash, lasting });
    this.nonzeros += row.indices.length;
    return row;
  }

  /** Shows `isViolated` every cut outside the LP, and ages those it passes over. */
  scan(isViolated: (row: Row) => boolean): void {
    const { entries } = this;
    const oldest = POOL_AGE * Math.min(1, POOL_NONZEROS / Math.max(1, this.nonzeros));
    let kept = 0;
    this.nonzeros = 0;
    for (const entry of entries) {
      const { row } = entry;
      if (!row.loaded) {
        row.age = isViolated(row) ? 0 : row.age + 1;
        if (row.age > oldest && !entry.lasting) {
          if (this.byHash.get(entry.hash) === row) this.byHash.delete(entry.hash);
          continue;
        }
        this.nonzeros += row.indices.length;
      }
      entries[kept++] = entry;
    }
    entries.length = kept;
  }
}
