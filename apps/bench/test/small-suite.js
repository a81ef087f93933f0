import { portfolio } from "@chancery/generators";
import { atLeastAsGood } from "../dist/harness/claims.js";
import { linearSuite, method, plainBigM } from "../dist/linear/suite.js";

const load = () => portfolio({ assets: 10, scenarios: 20, risk: 0.1 });
const boast = async () => ({ status: "no-solution", objective: null, values: null, bound: 1e6, seconds: 1 });

export default linearSuite({
  summary: "A sound case, an absent one, and runners that misbehave",
  runners: [plainBigM, method("cvar")],
  cases: [
    { name: "sound", load },
    { name: "absent", load: (data) => data.text("nothing.txt") },
    {
      name: "faulty",
      load,
      optimum: 1,
      runners: [
        { name: "boast", run: boast },
        { name: "crash", run: () => process.exit(7) },
        { name: "hang", run: () => new Promise(() => {}) },
      ],
    },
  ],
  claims: [
    atLeastAsGood(["sound", "plain-big-m"], ["sound", "cvar"]),
    atLeastAsGood(["sound", "cvar"], ["sound", "plain-big-m"]),
    atLeastAsGood(["absent", "cvar"], 1),
  ],
});
