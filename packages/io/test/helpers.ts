import { InputError, type LinearProblem } from "@chancery/core";
import { matrixRow } from "@chancery/core/internal";
import { strToU8, zipSync } from "fflate";
import { expect } from "vitest";
import { productsOf } from "../src/model/products.js";

/** A model by names, for comparing with what a test expects. */
export function byNames({ sense, variables, objective, rows }: LinearProblem) {
  const { names } = variables;
  const terms = (row: number) => {
    const { indices, values } = matrixRow(rows.matrix, row);
    return Object.fromEntries(Array.from(indices, (column, k) => [names[column], values[k]]));
  };
  return {
    sense,
    constant: objective.constant,
    costs: Object.fromEntries(names.flatMap((name, j) => (objective.linear[j] ? [[name, objective.linear[j]]] : []))),
    products: productsOf(objective.quadratic).map(([i, j, value]) => [names[i], names[j], value]),
    bounds: Object.fromEntries(names.map((name, j) => [name, [variables.lower[j], variables.upper[j]]])),
    integers: names.filter((_, j) => variables.integer[j]),
    rows: Object.fromEntries(rows.names.map((name, i) => [name, [rows.lower[i], terms(i), rows.upper[i]]])),
  };
}

/** The message of the `InputError` that an action ends in. */
export async function refusal(action: () => unknown): Promise<string> {
  const outcome = await (async () => action())().catch((error) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return outcome.message;
}

export function noticeBoard() {
  const notices: string[] = [];
  return { notices, onNotice: (sentence: string) => void notices.push(sentence), text: () => notices.join("\n") };
}

export async function* inChunks(bytes: Uint8Array, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** A minimal xlsx file. A sheet is its rows, or the XML of them. */
export function workbook(sheets: Record<string, (string | number | null)[][] | string>): Uint8Array {
  const cell = (value: string | number | null, address: string) => {
    if (value === null) return "";
    return typeof value === "number"
      ? `<c r="${address}"><v>${value}</v></c>`
      : `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const xml = (rows: (string | number | null)[][]) =>
    rows.map((row, i) => `<row r="${i + 1}">${row.map((v, j) => cell(v, `${"ABCDEFGH"[j]}${i + 1}`)).join("")}</row>`);
  const names = Object.keys(sheets);
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${relations}"><sheets>${names
      .map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="id${i}"/>`)
      .join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names
      .map((_, i) => `<Relationship Id="id${i}" Type="${relations}/worksheet" Target="worksheets/sheet${i}.xml"/>`)
      .join("")}</Relationships>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, i) => [
        `xl/worksheets/sheet${i}.xml`,
        `<worksheet><sheetData>${typeof rows === "string" ? rows : xml(rows).join("")}</sheetData></worksheet>`,
      ]),
    ),
  };
  const files = Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)]));
  return zipSync(files, { mtime: "2020-01-01" });
}
