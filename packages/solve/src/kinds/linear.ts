import { checkProblem, type LinearProblem } from "@chancery/core";
import { linearMethods } from "../methods/registry.js";
import type { Kind } from "./kind.js";

export const linearKind: Kind<LinearProblem> = {
  name: "linear",
  methods: linearMethods,
  outline: ({ sense, chance, uncertainty }) => ({ sense, chance, scenarioCount: uncertainty?.scenarios?.count }),
  check: checkProblem,
};
