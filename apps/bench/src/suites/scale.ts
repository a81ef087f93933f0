import { packing } from "@chancery/generators";
import { PACKING_FAMILIES, readPackingBase } from "../data/index.js";
import { memoryUnder, timeAtMost } from "../harness/claims.js";
import { type LinearCase, linearSuite, method } from "../linear/suite.js";

const risk = 0.100333;
/** 10⁹ bytes. */
const GIGABYTE = 953;

export default linearSuite({
  summary: "The 39 × 5 packing family by cvar-band, at 3000 and at 100,000 scenarios",
  cases: [3000, 100_000].flatMap((scenarios): LinearCase[] => [
    {
      name: `packing-${scenarios}`,
      load: (data) => packing({ scenarios, risk, base: readPackingBase(data, PACKING_FAMILIES["39x5"]) }),
    },
    { name: `synthetic-${scenarios}`, load: () => packing({ scenarios, risk, items: 39, rows: 5 }) },
  ]),
  runners: [method("cvar-band")],
  claims: ["packing", "synthetic"].flatMap((base) => [
    memoryUnder([`${base}-100000`, "cvar-band"], GIGABYTE),
    timeAtMost([`${base}-100000`, "cvar-band"], 50, [`${base}-3000`, "cvar-band"]),
  ]),
});
