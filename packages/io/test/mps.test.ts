import { expect, test } from "vitest";
import { parseMps } from "../src/index.js";
import { byNames, noticeBoard, refusal } from "./helpers.js";

const read = (text: string) => byNames(parseMps(text));
const model = (rest: string) => `NAME\nROWS\n N cost\n G a\nCOLUMNS\n x cost 1 a 2\n y a 1\n${rest}\nENDATA\n`;

test("free format with its oddities", () => {
  const text = [
    "* A comment",
    "NAME odd one",
    "OBJSENSE MAXIMIZE",
    "ROWS",
    " L  cap $ a remark",
    " N  *OBJ*",
    "COLUMNS",
    "\tRHS\tcap\t1.5D1\t*OBJ*\t2 *remark",
    "",
    "NAME cap -.5",
    "RHS",
    "    *RHS* cap 4 *OBJ* -7",
    "ENDATA",
  ].join("\r\n");
  expect(parseMps(text).name).toBe("odd one");
  expect(read(text)).toMatchObject({
    sense: "max",
    constant: 7,
    costs: { RHS: 2 },
    rows: { cap: [-Infinity, { RHS: 15, NAME: -0.5 }, 4] },
  });
});

test("fixed format with blanks in names and no set name", () => {
  const text = [
    "NAME",
    "ROWS",
    " G  NEED 1",
    " N  COST",
    "COLUMNS",
    "    M 1       'MARKER'                 'INTORG'",
    "    X 1       NEED 1              2.   COST                3.",
    "    M 2       'MARKER'                 'INTEND'",
    "RHS",
    "              NEED 1              4.",
    "BOUNDS",
    " UP BND 1     X 1                 9.   $ a remark",
    "ENDATA",
  ].join("\n");
  expect(read(text)).toMatchObject({
    costs: { "X 1": 3 },
    bounds: { "X 1": [0, 9] },
    integers: ["X 1"],
    rows: { "NEED 1": [4, { "X 1": 2 }, Infinity] },
  });
  return expect(refusal(() => parseMps(text.replace("4.", "4x")))).resolves.toMatch(/line 10: "4x" is not a number/);
});

test("ranges on every type of row", () => {
  const problem = parseMps(
    "ROWS\n N o\n G g\n L l\n E up\n E down\nCOLUMNS\nRHS\n g 5 l 5\n up 5 down 5\nRANGES\n R g -2 l 2\n R up 2 down -2\nENDATA",
  );
  expect([[...problem.rows.lower], [...problem.rows.upper], [...problem.rows.rhs]]).toEqual([
    [5, 3, 5, 3],
    [7, 5, 7, 5],
    [5, 5, 5, 5],
  ]);
});

test.each([
  ["UP B x 4", [0, 4], []],
  ["UP x 4", [0, 4], []],
  ["LO B x -1e30", [-Infinity, Infinity], []],
  ["FX B x 2", [2, 2], []],
  ["FR B x", [-Infinity, Infinity], []],
  ["MI x", [-Infinity, Infinity], []],
  ["UP B x 3\n PL B x", [0, Infinity], []],
  ["BV B x 1", [0, 1], ["x"]],
  ["BV x 1", [0, 1], ["x"]],
  ["LI B x 2", [2, Infinity], ["x"]],
  ["UI B x 7", [0, 7], ["x"]],
])("the bound %s", (line, x, integers) => {
  expect(read(model(`BOUNDS\n ${line}`))).toMatchObject({ bounds: { x }, integers });
});

test("a marked integer is binary until it has a bound", () => {
  const board = noticeBoard();
  const text = model(" M 'MARKER' 'INTORG'\n u a 1\n v a 1\n M 'MARKER' 'INTEND'\n w a 1\nBOUNDS\n LO B v 0");
  expect(byNames(parseMps(text, board))).toMatchObject({
    bounds: { u: [0, 1], v: [0, Infinity], w: [0, Infinity] },
    integers: ["u", "v"],
  });
  expect(board.text()).toMatch(/"u" can only be 0 or 1/);
});

test.each([
  "QUADOBJ\n x x 4\n y x 3",
  "QUADOBJ\n x x 4\n x y 3\n y x 3",
  "QMATRIX\n x x 4 y 3\n y x 3",
  "QSECTION cost\n x x 4\n x y 3",
])("one quadratic objective in several spellings: %#", (section) => {
  expect(read(model(section)).products).toEqual([
    ["x", "x", 2],
    ["x", "y", 3],
  ]);
});

test("the sense may be on the next line, or in PuLP's comment", () => {
  expect(read(`OBJSENSE\nMAX\n${model("")}`).sense).toBe("max");
  expect(read(`*SENSE:Maximize\n${model("")}`).sense).toBe("max");
  expect(read(`*SENSE:Maximize\nOBJSENSE MIN\n${model("")}`).sense).toBe("min");
});

test("further N rows are free, OBJNAME chooses among them, and only the first set counts", () => {
  const board = noticeBoard();
  const text = "OBJNAME q\nROWS\n N p\n N q\n G a\nCOLUMNS\n x p 1 q 2\nRHS\n ONE a 1\n TWO a 2\nENDATA";
  expect(byNames(parseMps(text, board))).toMatchObject({
    costs: { x: 2 },
    rows: { p: [-Infinity, { x: 1 }, Infinity], a: [1, {}, Infinity] },
  });
  expect(board.text()).toMatch(/Only the first, "ONE"[\s\S]*N row "p"/);
});

test.each([
  [model("BOUNDS\n SC B x 4"), /line 9: semi-continuous/],
  [model("SOS\n S1 SOS s 1\n x 1"), /line 9: SOS/],
  [model(" S1 s 'MARKER' 'SOSORG'"), /line 8: SOS/],
  [model("INDICATORS\n IF a x 1"), /line 9: indicator/],
  [model("QCMATRIX a\n x x 1"), /line 8: quadratic rows/],
  [model("QSECTION a\n x x 1"), /line 8: quadratic rows/],
  [model("QMATRIX\n x y 1"), /line 9: .*mirror image/],
  [model(" z cots 1"), /line 8: ROWS has no row "cots". Did you mean "cost"\?/],
  [model(" z a 1 *cost 1"), /line 8: ROWS has no row "\*cost"/],
  [model(" y a 1"), /line 8: "y" has two entries/],
  [model(" z a 1,5"), /line 8: "1,5" is not a number/],
  [model("RHS\n R a 1\n R a 2"), /line 10: .*twice/],
  [model("BOUNDS\n UP B z 1"), /line 9: COLUMNS has no variable "z"/],
  [model("BOUNDS\n UP B x"), /line 9: this bound has no value/],
  [model("BOUNDS\n XX B x 1"), /line 9: "XX" is not a kind of bound/],
  [model("BOUND\n UP B x 1"), /line 8: "BOUND" is not a section/],
  [model("").replace("ENDATA", ""), /without ENDATA/],
  [`${model("")}NAME\nQSECTION\n x x 1\nENDATA`, /quadratic terms follow/],
  ["", /no model/],
])("what cannot be read as meant is refused: %#", async (text, message) => {
  expect(await refusal(() => parseMps(text))).toMatch(message);
});
