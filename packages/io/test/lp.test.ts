import { describe, expect, test } from "vitest";
import { parseLp } from "../src/index.js";
import { byNames, noticeBoard, refusal } from "./helpers.js";

const read = (text: string) => byNames(parseLp(text));
const model = (rows: string, rest = "") => `Minimize\n cost: x + y\nSubject To\n${rows}\n${rest}\nEnd\n`;

describe("dialects", () => {
  test("Pyomo", () => {
    const problem = parseLp(
      "\\* Source Pyomo model name=mill *\\\n\nmax \nprofit:\n+2 x(1_2)\n-1.5 gen\n+7 ONE_VAR_CONSTANT\n" +
        "+ [\n-4 x(1_2) ^ 2\n+2 x(1_2) * gen\n] / 2\n\ns.t.\n\nc_l_need(1)_:\n+1 x(1_2)\n+1e-05 gen\n>= 3\n\n" +
        "bounds\n   1 <= ONE_VAR_CONSTANT <= 1\n   -inf <= x(1_2) <= +inf\n   0 <= gen <= 9\ngeneral\n  gen\nend\n",
    );
    expect([problem.name, problem.objective.name]).toEqual(["mill", "profit"]);
    expect(byNames(problem)).toEqual({
      sense: "max",
      constant: 0,
      costs: { "x(1_2)": 2, gen: -1.5, ONE_VAR_CONSTANT: 7 },
      products: [
        ["x(1_2)", "x(1_2)", -2],
        ["x(1_2)", "gen", 1],
      ],
      bounds: { "x(1_2)": [-Infinity, Infinity], gen: [0, 9], ONE_VAR_CONSTANT: [1, 1] },
      integers: ["gen"],
      rows: { "c_l_need(1)_": [3, { "x(1_2)": 1, gen: 1e-5 }, Infinity] },
    });
  });

  test("PuLP, with variables named like sections", () => {
    const { rows, bounds, integers } = read(
      "\\* plan *\\\nMaximize\nOBJ: 3 bin + end + x_('A',_1)\nSubject To\n_C1: bin + gen\n - end <= 3.5\n" +
        "Bounds\n -5 <= end <= 3\n gen free\nGenerals\nend\ngen\nBinaries\nbin\nEnd\n",
    );
    expect(rows).toEqual({ _C1: [-Infinity, { bin: 1, gen: 1, end: -1 }, 3.5] });
    expect(bounds).toEqual({ bin: [0, 1], end: [-5, 3], "x_('A',_1)": [0, Infinity], gen: [-Infinity, Infinity] });
    expect(integers).toEqual(["bin", "end", "gen"]);
  });

  test("JuMP", () => {
    const { constant, products, rows, bounds } = read(
      "minimize\nobj: 4 - 1 x_1_ + [ 2 x_1_ ^ 2 + 6 x_1_ * y ]/2\nsubject to\nband: -1 <= 1 x_1_ - 2 y <= 1.0e3\n" +
        "void: 0 <= 5\nBounds\n-infinity <= x_1_ <= 4\ny = 2\nEnd\n",
    );
    expect(constant).toBe(4);
    expect(products).toEqual([
      ["x_1_", "x_1_", 1],
      ["x_1_", "y", 3],
    ]);
    expect(rows).toEqual({ band: [-1, { x_1_: 1, y: -2 }, 1000], void: [-Infinity, {}, 5] });
    expect(bounds).toEqual({ x_1_: [-Infinity, 4], y: [2, 2] });
  });

  test("Gurobi, whose names are whatever lies between blanks", () => {
    const { rows, costs } = read(
      "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\nMinimize\n" +
        "  8 x[1,2] + a-b + 2nd\nSubject To\n cap[New York,10:00]: - x[1,2] + 2 y[New York]\n   >= -1e+02\n" +
        " none: = 0\nLazy Constraints\n late: a-b <= 1\nBounds\nBinaries\n x[1,2] 2nd\nEnd\n",
    );
    expect(costs).toEqual({ "x[1,2]": 8, "a-b": 1, "2nd": 1 });
    expect(rows).toEqual({
      "cap[New York,10:00]": [-100, { "x[1,2]": -1, "y[New York]": 2 }, Infinity],
      none: [0, {}, 0],
      late: [-Infinity, { "a-b": 1 }, 1],
    });
  });

  test("CPLEX", () => {
    const { products, bounds } = read(
      "\\ENCODING=ISO-8859-1\n\\Problem name: p\n\nMinimize\n obj1: - [ 2 x#0 ^2 - x#0 * y ] / 2\nSubject To\n" +
        " c1: x#0 - Rgc1  = 0\nBounds\n      x#0 Free\n 0 <= Rgc1 <= 20\n y <= 1e+20\nEnd\n",
    );
    expect(products).toEqual([
      ["x#0", "x#0", -1],
      ["x#0", "y", 0.5],
    ]);
    expect(bounds).toEqual({ "x#0": [-Infinity, Infinity], y: [0, Infinity], Rgc1: [0, 20] });
  });

  test("by hand", () => {
    const text = "\uFEFFMAX: 3x+2*y[-1] st\r\nx+x-y[-1]=<4\r\n-x>-9 end: x - 1 => 2\r\n5 >= x >= 2\r\n1 <= y[-1]\r\n";
    const problem = parseLp(`${text}Bounds:\r\nx>=-5\r\nINT x\r\nbin\r\nsemi\r\nsos\r\nEND`);
    expect(byNames(problem).rows).toEqual({
      c1: [-Infinity, { x: 2, "y[-1]": -1 }, 4],
      c2: [-9, { x: -1 }, Infinity],
      end: [3, { x: 1 }, Infinity],
      c4: [2, { x: 1 }, 5],
      c5: [1, { "y[-1]": 1 }, Infinity],
    });
    expect([...problem.rows.rhs]).toEqual([4, -9, 3, 2, 1]);
    expect(byNames(problem)).toMatchObject({ bounds: { x: [-5, Infinity] }, integers: ["x"] });
  });
});

test("a binary keeps tighter bounds, wherever they stand", () => {
  expect(read(model("", "Binary\n x y\nBounds\n x = 0\n y free")).bounds).toEqual({ x: [0, 0], y: [0, 1] });
});

test("names that objects inherit are ordinary names", () => {
  const problem = parseLp("min\n __proto__ + constructor\nst\n toString: __proto__ >= 1\nend");
  expect([problem.variables.names, problem.rows.names]).toEqual([["__proto__", "constructor"], ["toString"]]);
});

test.each([
  [model(" a: x >= 1\n a: y >= 1"), /share the name "a"/],
  [model(" a: x + 1 >= 2"), /constant in row "a"/],
  [model("", "Bounds\n x <= -1"), /upper bound of variable "x" is negative/],
  [model("", "Generals\n z"), /uses variable "z"/],
  [model("", "User Cuts\n a: x >= 1"), /user cuts are left out/],
  [model(" a: x/2 >= 1"), /"x\/2" is read as the name/],
  [`${model("")}Bounds\n x <= 1`, /from line 7, is not read/],
])("a notice tells what was assumed: %#", (text, notice) => {
  const board = noticeBoard();
  parseLp(text, board);
  expect(board.text()).toMatch(notice);
});

test("no row keeps a shared name, and no made-up name takes a given one", () => {
  expect(Object.keys(read(model(" a: x >= 1\n y >= 1\n a: y >= 1\n c2: x >= 0")).rows)).toEqual([
    "a#1",
    "c2#1",
    "a#2",
    "c2",
  ]);
});

test.each([
  [model(" a: x >= 1", "SOS\n s: S1:: x:1 y:2"), /line 6: SOS/],
  [model(" s: S2:: x:1 y:2"), /line 4: SOS/],
  [model("", "Semi-Continuous\n x"), /line 6: semi-continuous/],
  [model(" a: y = 1 -> x >= 2"), /line 4: indicator/],
  [model(" a: x + [ x ^ 2 ] <= 2"), /line 4: quadratic rows/],
  [model("", "General Constraints\n g: x = MAX ( y , 0 )"), /line 6: general constraints/],
  [model("", "PWLObj\n x: (0, 0) (1, 1)"), /line 6: piecewise/],
  [model("", "Bounds\nScenario one\nSubject To\n"), /line 6: scenario sections/],
  ["Minimize multi-objectives\n a: Priority=1\n x\nEnd", /several objectives/],
  [model(" a: x >= y"), /line 4: expected a number, but found "y"/],
  [model(" a: x >= 2 - y\n - x <= 3"), /line 4: expected the end of the row/],
  [model(" a: x y >= 2"), /line 4: expected \+, -/],
  [model(" a: 2,5 x >= 2"), /line 4: expected a number, but found "2,5"/],
  [model(" a: 2 (x + y) >= 2"), /line 4: expected/],
  [model(" a: x * y >= 2"), /line 4: a product/],
  [model(" a: x <= 3\n >= 1"), /line 5: expected a row/],
  [model(" a: 1 <= x >= 2"), /ranged row/],
  [model(" a: x >= inf"), /line 4: "a" cannot be at least infinity/],
  [model(" a: 1e999 x >= 1"), /line 4: a coefficient must be finite/],
  [model("", "Bounds\n x + y <= 1"), /line 6: .*one variable/],
  ["min\nbin\nst\nc: x + bin >= 1\ngeneral\nx\nbin\nx\nend", /line 7: "bin" may be a variable/],
  ["Minimize\n x\nSubject To\n a: x >= 1\n", /^plan.lp, line 4: .*without End/],
  ["max: 3x + 2y;\nc1: x <= 4;", /lp_solve/],
  ["", /expected Minimize or Maximize/],
])("what cannot be read as meant is refused: %#", async (text, message) => {
  expect(await refusal(() => parseLp(text, { file: "plan.lp" }))).toMatch(message);
});
