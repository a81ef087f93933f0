import type { Basis } from "@chancery/lp";
import { Bounds, costScale, type ModelData, NEGLIGIBLE_ENTRY, removeAt, withRoom } from "@chancery/lp/internal";
import type { Model, Basis as NativeBasis, RangingResult } from "highs";
import { Native, type Runtime } from "./native.js";

const AT_LOWER = 0;
const BASIC = 1;

/**
 * The relaxation of a model inside HiGHS, brought up to date before each solve by comparing it with what was last sent.
 *
 * Deleting a binding row would spoil the basis. Such a row is freed and stays inside HiGHS, hidden, until a solve has
 * made its slack basic. Rows therefore have two numberings: the model's, and HiGHS's "places".
 */
export class SyncedLp {
  /** Whether HiGHS holds a basis. */
  hasBasis = false;
  /** HiGHS's costs are the model's times this. */
  costScale = 1;
  /** HiGHS keeps the pricing rule of an object's first run. When this is set, the next flush moves to a new object. */
  needsNewObject = false;
  private handle?: Native;
  private columns = new Bounds();
  private cost = new Float64Array(0);
  /** By place. */
  private rows = new Bounds();
  /** The places of the model's first `sentRows` rows. */
  private places = new Int32Array(0);
  private sentRows = 0;
  /** New values in rows that were sent: by column, then by place. */
  private readonly entries = new Map<number, Map<number, number>>();
  private hint?: Basis;
  private basis?: NativeBasis;
  private ranging?: RangingResult;

  constructor(
    private readonly runtime: Runtime,
    readonly data: ModelData,
  ) {}

  get native(): Native {
    this.handle ??= new Native(this.runtime);
    return this.handle;
  }

  entryChanged(row: number, column: number, value: number): void {
    if (row >= this.sentRows) return;
    const changes = this.entries.get(column) ?? new Map<number, number>();
    this.entries.set(column, changes.set(this.places[row], Math.abs(value) > NEGLIGIBLE_ENTRY ? value : 0));
  }

  rowsDeleted(rows: ArrayLike<number>): void {
    this.sentRows = removeAt(this.places, this.sentRows, rows);
    if (!this.hint) return;
    const { columns, rows: statuses } = this.hint;
    this.hint = { columns, rows: statuses.subarray(0, removeAt(statuses, statuses.length, rows)) };
  }

  getBasis(): Basis | undefined {
    if (!this.hasBasis) return undefined;
    const { colStatus, rowStatus } = this.nativeBasis();
    const rows = new Uint8Array(this.sentRows);
    for (let row = 0; row < rows.length; row++) rows[row] = rowStatus[this.places[row]];
    return { columns: new Uint8Array(colStatus), rows };
  }

  setBasis({ columns, rows }: Basis): void {
    this.hint = { columns: columns.slice(), rows: rows.slice() };
  }

  rowBoundRange(row: number): { lower: number; upper: number } | undefined {
    const place = this.places[row];
    if (!this.hasBasis || this.nativeBasis().rowStatus[place] === BASIC) return undefined;
    if (this.rows.lower[place] === -Infinity && this.rows.upper[place] === Infinity) return undefined;
    this.ranging ??= this.native.use((model) => model.raw.getRanging().value);
    return (
      this.ranging && { lower: this.ranging.rowBoundDown.value[place], upper: this.ranging.rowBoundUp.value[place] }
    );
  }

  /** Values by place, as values by row. The array may be reused. */
  byRow(values: Float64Array): Float64Array {
    if (values.length === this.sentRows) return values;
    for (let row = 0; row < this.sentRows; row++) values[row] = values[this.places[row]];
    return values.slice(0, this.sentRows);
  }

  /** Sends every edit since the last call. */
  flush(): void {
    if (this.needsNewObject) {
      this.hint ??= this.getBasis();
      this.dispose();
    }
    this.costScale = costScale(this.data);
    if (this.hint && this.isCurrent(this.hint)) this.hint = undefined;
    const statuses = this.hasBasis && !this.hint && this.rows.count > this.sentRows ? this.nativeBasis() : undefined;
    this.basis = this.ranging = undefined;
    const incremental = this.hasBasis;
    // If HiGHS refuses an edit half way, the next flush sends everything.
    this.hasBasis = false;
    if (incremental) this.native.use((model) => this.sendEdits(model, statuses?.rowStatus));
    else this.sendAll();
    this.hasBasis = incremental;
    this.entries.clear();
    if (this.hint) this.sendBasis(this.hint);
    this.hint = undefined;
  }

  /** Frees HiGHS's copy. The next `flush` makes a new one. */
  dispose(): void {
    this.handle?.dispose();
    this.handle = undefined;
    this.hasBasis = this.needsNewObject = false;
  }

  private nativeBasis(): NativeBasis {
    this.basis ??= this.native.use((model) => model.getBasis());
    return this.basis;
  }

  /** Setting the basis that HiGHS already has would only cost its factorisation. */
  private isCurrent({ columns, rows }: Basis): boolean {
    if (!this.hasBasis) return false;
    const { colStatus, rowStatus } = this.nativeBasis();
    for (let j = 0; j < Math.max(columns.length, colStatus.length); j++) if (columns[j] !== colStatus[j]) return false;
    for (let row = 0; row < Math.max(rows.length, this.sentRows); row++) {
      if ((rows[row] ?? BASIC) !== (row < this.sentRows ? rowStatus[this.places[row]] : BASIC)) return false;
    }
    return true;
  }

  private sendAll(): void {
    this.native.pass(this.data, this.costScale, false);
    this.columns = new Bounds();
    this.rows = new Bounds();
    this.sentRows = 0;
    this.recordNewColumns();
    this.recordNewRows();
  }

  private sendEdits(model: Model, rowStatus?: Int32Array): void {
    this.sendColumnChanges(model);
    if (this.columns.count < this.data.columns.count) this.sendNewColumns(model);
    for (const [column, changes] of this.entries) {
      for (const [place, value] of changes) model.changeCoefficient(place, column, value);
    }
    if (this.rows.count > this.sentRows) this.retireRows(model, rowStatus);
    const changes = changedBounds(this.data.rows, this.rows, this.sentRows, this.places);
    if (changes) model.changeRowsBounds({ kind: "set", indices: changes.indices }, changes.lower, changes.upper);
    if (this.sentRows < this.data.rows.count) this.sendNewRows(model);
  }

  private sendColumnChanges(model: Model): void {
    const changes = changedBounds(this.data.columns, this.columns, this.columns.count);
    if (changes) model.changeColsBounds({ kind: "set", indices: changes.indices }, changes.lower, changes.upper);
    const indices: number[] = [];
    const costs: number[] = [];
    for (let j = 0; j < this.columns.count; j++) {
      const cost = this.data.cost[j] * this.costScale;
      if (cost === this.cost[j]) continue;
      this.cost[j] = cost;
      indices.push(j);
      costs.push(cost);
    }
    if (indices.length > 0) model.changeColsCost({ kind: "set", indices }, costs);
  }

  private sendNewColumns(model: Model): void {
    const first = this.columns.count;
    this.recordNewColumns();
    const { count, lower, upper } = this.columns;
    const starts = new Int32Array(count - first + 1);
    const indices: number[] = [];
    const values: number[] = [];
    for (let j = first; j < count; j++) {
      for (const [place, value] of this.entries.get(j) ?? []) {
        indices.push(place);
        values.push(value);
      }
      this.entries.delete(j);
      starts[j - first + 1] = indices.length;
    }
    model.addCols({
      cost: this.cost.subarray(first, count),
      lower: lower.subarray(first, count),
      upper: upper.subarray(first, count),
      matrix: {
        format: "csc",
        numRows: this.rows.count,
        numCols: count - first,
        starts,
        indices: Int32Array.from(indices),
        values: Float64Array.from(values),
      },
    });
  }

  private sendNewRows(model: Model): void {
    const first = this.sentRows;
    const { count, lower, upper } = this.data.rows;
    const matrix = this.data.matrix.toMatrix(first);
    model.addRows({
      lower: lower.subarray(first, count),
      upper: upper.subarray(first, count),
      matrix: { format: "csr", numRows: count - first, numCols: this.columns.count, ...matrix },
    });
    this.recordNewRows();
  }

  /** Deletes the rows that the model has lost, but only frees those that bind in `rowStatus`. */
  private retireRows(model: Model, rowStatus?: Int32Array): void {
    const deleted: number[] = [];
    for (let place = 0, row = 0; place < this.rows.count; place++) {
      if (row < this.sentRows && this.places[row] === place) this.places[row++] -= deleted.length;
      else if (!rowStatus || rowStatus[place] === BASIC) deleted.push(place);
      else if (this.rows.lower[place] > -Infinity || this.rows.upper[place] < Infinity) {
        model.changeRowBounds(place, -Infinity, Infinity);
        this.rows.set(place, -Infinity, Infinity);
      }
    }
    if (deleted.length === 0) return;
    model.deleteRows({ kind: "set", indices: deleted });
    this.rows.delete(deleted);
  }

  /** No row is hidden here. HiGHS moves a column to a bound that exists, and completes a singular basis. */
  private sendBasis({ columns, rows }: Basis): void {
    const colStatus = new Int32Array(this.columns.count).fill(AT_LOWER);
    const rowStatus = new Int32Array(this.rows.count).fill(BASIC);
    colStatus.set(columns);
    rowStatus.set(rows);
    this.hasBasis = this.native.use((model) => model.raw.setBasis({ colStatus, rowStatus }).status >= 0);
  }

  private recordNewColumns(): void {
    const { count, lower, upper } = this.data.columns;
    this.cost = withRoom(this.cost, count);
    for (let j = this.columns.count; j < count; j++) {
      this.columns.add(lower[j], upper[j]);
      this.cost[j] = this.data.cost[j] * this.costScale;
    }
  }

  private recordNewRows(): void {
    const { count, lower, upper } = this.data.rows;
    this.places = withRoom(this.places, count);
    for (; this.sentRows < count; this.sentRows++) {
      this.places[this.sentRows] = this.rows.count;
      this.rows.add(lower[this.sentRows], upper[this.sentRows]);
    }
  }
}

interface BoundChanges {
  readonly indices: number[];
  readonly lower: number[];
  readonly upper: number[];
}

/** Copies the first `count` of `wanted` to their places in `sent`, and returns those that differed. */
function changedBounds(wanted: Bounds, sent: Bounds, count: number, places?: Int32Array): BoundChanges | undefined {
  const { lower, upper } = wanted;
  let changes: BoundChanges | undefined;
  for (let i = 0; i < count; i++) {
    const place = places ? places[i] : i;
    if (lower[i] === sent.lower[place] && upper[i] === sent.upper[place]) continue;
    sent.set(place, lower[i], upper[i]);
    changes ??= { indices: [], lower: [], upper: [] };
    changes.indices.push(place);
    changes.lower.push(lower[i]);
    changes.upper.push(upper[i]);
  }
  return changes;
}
