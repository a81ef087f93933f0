import { InputError, type InputErrorDetails } from "@chancery/core";

export interface SizeLimit {
  readonly most: number;
  /** Completes "more than 100 …". */
  readonly of: string;
}

/** Far above real use, and below the point where a JavaScript engine gives up. Sizes count after decompression. */
export const LIMITS = {
  textBytes: { most: 500_000_000, of: "bytes in a model or JSON file" },
  names: { most: 10_000_000, of: "rows or variables" },
  coefficients: { most: 50_000_000, of: "coefficients" },
  jsonDepth: { most: 100, of: "levels of nesting" },
  jsonValues: { most: 100_000_000, of: "values in a JSON file" },
  tableBytes: { most: 4_000_000_000, of: "bytes in a table" },
  lineLength: { most: 16_000_000, of: "characters on a line of a table" },
  columns: { most: 1_000_000, of: "columns" },
  tableValues: { most: 250_000_000, of: "values in a table" },
  workbookBytes: { most: 250_000_000, of: "bytes in a workbook" },
  workbookCells: { most: 20_000_000, of: "cells in a workbook" },
} as const satisfies Record<string, SizeLimit>;

export function checkLimit(amount: number, { most, of }: SizeLimit, details: InputErrorDetails): void {
  if (amount <= most) return;
  throw new InputError(`more than ${most.toLocaleString("en")} ${of} is beyond the limit`, details);
}
