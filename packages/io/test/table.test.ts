import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Source, TableOptions } from "../src/index.js";
import { cellText, readTable } from "../src/internal.js";
import { byteBlocks } from "../src/text/bytes.js";
import { inChunks, noticeBoard, refusal, workbook } from "./helpers.js";

const knows = (name: string) => /^(?:water|power|x\[1,2\]|[123])$/i.test(name);

/** The numbers in the known columns, row after row. */
async function numbersOf(source: Source, options: TableOptions = {}) {
  const values: number[] = [];
  await readTable(
    source,
    knows,
    (table) => {
      const columns = table.header.flatMap((name, column) => (knows(name) ? [column] : []));
      const numbers = table.numbers(columns);
      return (cells, line) => values.push(...columns.map((column) => numbers.read(cells, column, line)));
    },
    options,
  );
  return values;
}

const CLEAN = "day,water,power\nMon,10.5,1000\nTue,-11,1900.25\n";
const VALUES = [10.5, 1000, -11, 1900.25];
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

test.each<[string, Source]>([
  ["bytes in small chunks", inChunks(Buffer.from(CLEAN.replace("Mon", "月")), 1)],
  ["gzip in small chunks", inChunks(gzipSync(CLEAN), 1)],
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`)],
  ["CR alone, and a DOS end mark", `${CLEAN.replaceAll("\n", "\r")}\x1a`],
  ["UTF-16 with tabs", utf16(`\uFEFF${CLEAN.replaceAll(",", "\t")}`)],
  ["UTF-16, big-endian and unmarked", utf16(CLEAN).swap16()],
  ["Windows-1252 with euro signs", Buffer.from(GERMAN.replace("Mon", "Mär").replace("1000", "1000 \x80"), "latin1")],
  ["decimal commas and thousands points", GERMAN.replace("1000", "1.000").replace("1900", "1.900")],
  ["quoted decimal commas", 'water,power\n"10,5",1000\n-11,"1900,25"'],
  ["quoted thousands", 'water,power\n10.5,"1,000"\n-11,"1,900.25"'],
  ["blanks and apostrophes as thousands", "water;power\n10.5;1\u00a0000\n−11;1'900.25"],
  ["percentages, currency and accounting signs", "water|power\n1050%|$1000\n(11)|1.90025E+03"],
  ["titles, empty rows and trailing commas", `Water, March\nsep=,\n\n${CLEAN.replaceAll("\n", ",\n")},,,\n\n`],
  ["a title that is a known name", `Water\n${CLEAN}`],
  ["blanks and quotes", ' "day" , "Water" ,POWER \n"Mon, ""wet""", 10.5 ,"1000" \n"two\nlines",-11 , "1900.25"'],
  ["an unnamed index", ",water,power\n0,10.5,1000\n1,-11,1900.25"],
  ["NumPy's blanks and commented header", "# water power\n1.05e+01   1e3\n -11 1900.25\n"],
  ["an unquoted comma in an index", "x[1,2],power\n10.5,1000\n-11,1900.25"],
  ["names that are numbers", "Buses\n1,2\n10.5,1000\n-11,1900.25"],
  ["one column with decimal commas", "water\n10,5\n1000\n-11\n1900,25"],
  [
    "a workbook",
    workbook({
      Notes: [["Hello"]],
      Days: [["Title"], [], [null, "water", "power"], [null, 10.5, "1,000"], [null, -11, "1900.25"]],
    }),
  ],
])("%s", async (_, source) => {
  expect(await numbersOf(source)).toEqual(VALUES);
});

describe("1,234 and 1.234", () => {
  test.each(["water;power\n1.234;5", "water\tpower\n1,234\t5", "water\n1,234"])("need a flag in %j", async (text) => {
    expect(await refusal(() => numbersOf(text))).toMatch(/line 2: .*--decimal/);
    const readings = [(await numbersOf(text, { decimal: "." }))[0], (await numbersOf(text, { decimal: "," }))[0]];
    expect(readings).toEqual(text.includes(".") ? [1.234, 1234] : [1234, 1.234]);
  });

  test("follow any number that shows the mark, but no label", async () => {
    expect(await numbersOf("water;power\n1.234;5\n1;0,5")).toEqual([1234, 5, 1, 0.5]);
    expect(await refusal(() => numbersOf("release;water\n1.5;1.234"))).toMatch(/--decimal/);
  });

  test("have a decimal point between commas, with a notice for thousands", async () => {
    const board = noticeBoard();
    expect(await numbersOf("water,power\n1.234,5", board)).toEqual([1.234, 5]);
    expect(board.notices).toEqual([]);
    expect(await numbersOf('water,power\n"1,234",5', board)).toEqual([1234, 5]);
    expect(board.text()).toMatch(/read as 1234.*--decimal/);
  });
});

test.each([
  "",
  " ",
  "2x",
  "0x10",
  "0b1",
  "Infinity",
  "-Infinity",
  "NaN",
  "1e999",
  "-",
  ".",
  "1_000",
  "1,23,4",
  "1 2",
  "--1",
])("%j is no number", async (cell) => {
  expect(await refusal(() => numbersOf(`water;power\n1;2.5\n3;${cell}\n`))).toMatch(/^line 3: .*column "power"/);
});

test.each<[Source, RegExp, TableOptions?]>([
  ["water,power\n1,2\n3\n", /line 3: the cell in column "power" has no value/],
  ["water,power,\n1,2,\n3,1,900.25,\n", /line 3: this line has 3 cells, but the header has 2/],
  ["water;power\n1,5;2\n1.5;2", /line 3: "1.5" .* decimal comma of "1,5" on line 2/],
  ['day,water\n"a\nb",1\n"c,2\n', /line 4: a quote is not closed/],
  ["\n \n", /empty/],
  [Buffer.from("water\n1\0\n"), /not a text file/],
  [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0, 0), /\.xls/],
  [gzipSync(CLEAN).subarray(0, 30), /gzip data is damaged/],
  [gzipSync(CLEAN).map((byte, at, all) => (at === all.length - 6 ? ~byte : byte)), /gzip data is damaged/],
  [workbook({ A: [["water"], [1]] }).subarray(0, 200), /workbook is damaged/],
  [
    workbook({
      A: [
        ["water", "power"],
        [1, 2],
        [null, 2],
      ],
    }),
    /line 3: the cell in column "water" has no value/,
  ],
  [CLEAN, /--delimiter one character/, { delimiter: "ab" }],
])("bad input names its cause: %#", async (source, message, options = {}) => {
  expect(await refusal(() => numbersOf(source, options))).toMatch(message);
});

test("a line of data is not taken for a header of numbers", async () => {
  let header: readonly string[] = [];
  await readTable("1,99\n2,3\n4,5", knows, (table) => {
    header = table.header;
    return () => undefined;
  });
  expect(header).toEqual(["1", "99"]);
});

test("an empty line inside a table draws a notice, and one at its end does not", async () => {
  const board = noticeBoard();
  expect(await numbersOf("water\n1\n\n\n", board)).toEqual([1]);
  expect(await numbersOf("water\n1\n\n2\n", board)).toEqual([1, 2]);
  expect(board.notices).toEqual(["Empty lines inside the table are skipped; the first is line 3."]);
});

test("any delimiter can be named", async () => {
  expect(await numbersOf(CLEAN.replaceAll(",", "~"), { delimiter: "~" })).toEqual(VALUES);
});

test("several fitting sheets need --sheet", async () => {
  const book = workbook({ Dry: [["water"], [1]], Wet: [["water"], [2]] });
  expect(await refusal(() => numbersOf(book))).toMatch(/"Dry" and "Wet".*--sheet/);
  expect(await numbersOf(book, { sheet: "wet" })).toEqual([2]);
  expect(await numbersOf(book, { sheet: "1" })).toEqual([1]);
  expect(await refusal(() => numbersOf(book, { sheet: "Damp" }))).toMatch(/no sheet "Damp"/);
});

test("cells and their lines are right across the blocks of a long file", async () => {
  const label = fc.constantFrom("a", "é€😀", '"b,""c"""', '"two\nlines"', '"\n\n"', `"${"long\n".repeat(300)}"`);
  const row = fc.tuple(label, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.nat(5));
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 20, maxLength: 20 }),
    fc.constantFrom("\n", "\r\n", "\r"),
    async (rows, end) => {
      const expected: string[] = [];
      let [text, line] = ["day,water\n", 2];
      for (let at = 0; text.length < 450_000; at++) {
        const [cell, value, gap] = rows[at % rows.length];
        const record = `${cell},${value}\n${gap === 0 ? "\n" : ""}`;
        expected.push(`${line} ${cell.replace(/^"|"$/g, "").replaceAll('""', '"').trim()} ${value}`);
        text += record;
        line += record.split("\n").length - 1;
      }
      const seen: string[] = [];
      await readTable(Buffer.from(text.replaceAll("\n", end)), knows, (table) => {
        const numbers = table.numbers([1]);
        return (cells, at) => seen.push(`${at} ${cellText(cells[0])} ${numbers.read(cells, 1, at)}`);
      });
      expect(seen.join("|") === expected.join("|")).toBe(true);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 6, endOnFailure: true });
});

test("a late byte of Windows-1252 does no harm", async () => {
  const board = noticeBoard();
  const bytes = Buffer.from(`day,water\n${"Mon,1\n".repeat(20_000)}Mär,2\n`, "latin1");
  expect((await numbersOf(bytes, board)).at(-1)).toBe(2);
  expect(board.text()).toMatch(/Windows-1252/);
});

describe("limits", () => {
  test("an endless line is refused, and its stream closed", async () => {
    let closed = false;
    async function* endless() {
      try {
        yield Buffer.from(`water\n${"1\n".repeat(20)}`);
        for (const chunk = Buffer.alloc(1 << 20, "1"); ; ) yield chunk;
      } finally {
        closed = true;
      }
    }
    expect(await refusal(() => numbersOf(endless()))).toMatch(/line 22: more than 16,000,000 characters/);
    expect(closed).toBe(true);
  });

  test("size counts after decompression", async () => {
    const drain = async () => {
      for await (const _ of byteBlocks(gzipSync(Buffer.alloc(1_000_000)), { most: 100_000, of: "bytes" }));
    };
    expect(await refusal(drain)).toMatch(/more than 100,000 bytes/);
  });

  test("one far cell does not fill the memory", async () => {
    const book = workbook({ A: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' });
    expect(await refusal(() => numbersOf(book))).toMatch(/cells in a workbook/);
  });
});
