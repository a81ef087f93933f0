import { packing } from "@chancery/generators";
import { PACKING_FAMILIES, readPackingBase } from "../data/index.js";
import { atLeastAsGood, timeAtMost } from "../harness/claims.js";
import { plainScaling } from "../linear/plain-scaling.js";
import { type LinearCase, linearSuite, method } from "../linear/suite.js";

const RISKS = [0.050333, 0.100333, 0.200333, 0.300333];
const APPROXIMATIONS = ["cvar-band", "cvar-scaled", "also-x", "also-x-plus", "also-x-sharp", "adm"];

const cases = Object.entries(PACKING_FAMILIES).flatMap(([size, file]) =>
  RISKS.map(
    (risk): LinearCase => ({
      name: `${size}-${risk}`,
      load: (data) => packing({ scenarios: 3000, risk, base: readPackingBase(data, file) }),
    }),
  ),
);

export default linearSuite({
  summary: "Every approximation on the packing families at 3000 scenarios and the four risks of Jiang and Chen",
  cases,
  runners: [
    plainScaling,
    method("cvar"),
    ...APPROXIMATIONS.map((name) => method(name)),
    method("auto", { name: "auto-2s", timeLimit: 2 }),
  ],
  claims: cases.flatMap(({ name }) => [
    ...APPROXIMATIONS.map((other) => atLeastAsGood([name, "auto-2s"], [name, other], 5e-4)),
    timeAtMost([name, "cvar-scaled"], 0.2, [name, "plain-scaling"]),
  ]),
});
