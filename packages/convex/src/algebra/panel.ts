/** The columns that a panel holds. Two panels of a thousand lines then fit in the second-level cache. */
export const PANEL_WIDTH = 48;

/**
 * Columns of L, gathered so that their share of L·D·Lᵀ is taken from a full block in one pass. Most of the time of an
 * interior-point solve is spent here, so the products run over 4 × 4 tiles, which reads each number once for four uses.
 */
export class Panel {
  /** Line i of the panel starts at i·PANEL_WIDTH. */
  readonly plain: Float64Array;
  /** The same numbers, each times the pivot of its column. */
  readonly weighted: Float64Array;

  /** `stride` is the size of the block, rounded up to a multiple of 4. */
  constructor(private readonly stride: number) {
    this.plain = new Float64Array(stride * PANEL_WIDTH);
    this.weighted = new Float64Array(stride * PANEL_WIDTH);
  }

  clear(): void {
    this.plain.fill(0);
    this.weighted.fill(0);
  }

  /** Updates the lower triangle of `block` from line and column `first` on, which is a multiple of 4. */
  subtractFrom(block: Float64Array, first: number, width: number): void {
    for (let i = first; i < this.stride; i += 4) {
      for (let j = first; j <= i; j += 4) this.subtractTile(block, i, j, width);
    }
  }

  private subtractTile(block: Float64Array, i: number, j: number, width: number): void {
    const { plain, weighted, stride } = this;
    // biome-ignore format: laid out as the tile
    let s00 = 0, s01 = 0, s02 = 0, s03 = 0,
      s10 = 0, s11 = 0, s12 = 0, s13 = 0,
      s20 = 0, s21 = 0, s22 = 0, s23 = 0,
      s30 = 0, s31 = 0, s32 = 0, s33 = 0;
    for (let p = i * PANEL_WIDTH, q = j * PANEL_WIDTH, end = p + width; p < end; p++, q++) {
      const b0 = weighted[q];
      const b1 = weighted[q + PANEL_WIDTH];
      const b2 = weighted[q + 2 * PANEL_WIDTH];
      const b3 = weighted[q + 3 * PANEL_WIDTH];
      let a = plain[p];
      s00 += a * b0;
      s01 += a * b1;
      s02 += a * b2;
      s03 += a * b3;
      a = plain[p + PANEL_WIDTH];
      s10 += a * b0;
      s11 += a * b1;
      s12 += a * b2;
      s13 += a * b3;
      a = plain[p + 2 * PANEL_WIDTH];
      s20 += a * b0;
      s21 += a * b1;
      s22 += a * b2;
      s23 += a * b3;
      a = plain[p + 3 * PANEL_WIDTH];
      s30 += a * b0;
      s31 += a * b1;
      s32 += a * b2;
      s33 += a * b3;
    }
    const at = i * stride + j;
    subtractFour(block, at, s00, s01, s02, s03);
    subtractFour(block, at + stride, s10, s11, s12, s13);
    subtractFour(block, at + 2 * stride, s20, s21, s22, s23);
    subtractFour(block, at + 3 * stride, s30, s31, s32, s33);
  }
}

function subtractFour(block: Float64Array, at: number, a: number, b: number, c: number, d: number): void {
  block[at] -= a;
  block[at + 1] -= b;
  block[at + 2] -= c;
  block[at + 3] -= d;
}
