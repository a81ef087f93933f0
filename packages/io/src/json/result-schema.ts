/** Results, version 1. Models add keys of their own, so unknown ones are allowed. */
import * as v from "valibot";
import { RESULT_FORMAT } from "./formats.js";
import { described, numberByName, numbersByName } from "./schema-parts.js";

const common = {
  format: v.literal(RESULT_FORMAT.format),
  version: v.literal(1),
  limit: v.optional(v.picklist(["time", "nodes", "iterations", "interrupt"])),
  method: v.string(),
  backend: v.nullable(v.string()),
  seconds: v.number(),
  notices: v.array(v.string()),
  details: v.optional(v.looseObject({})),
};

const outcome = { name: v.string(), risk: v.number() };

const withPoint = {
  ...common,
  objective: v.number(),
  values: described(numberByName, "By variable."),
  recourse: v.optional(described(numbersByName, "By recourse variable, a value per scenario.")),
  chance: v.array(v.looseObject({ ...outcome, violation: v.number() })),
};

const withoutPoint = {
  ...common,
  objective: v.null(),
  gap: v.null(),
  values: v.null(),
  chance: v.array(v.looseObject({ ...outcome, violation: v.null() })),
};

export const resultSchema = v.variant("status", [
  v.looseObject({ status: v.literal("optimal"), ...withPoint, bound: v.number(), gap: v.number() }),
  v.looseObject({
    status: v.literal("feasible"),
    ...withPoint,
    bound: v.nullable(v.number()),
    gap: v.nullable(v.number()),
  }),
  v.looseObject({ status: v.picklist(["infeasible", "unbounded"]), ...withoutPoint, bound: v.null() }),
  v.looseObject({ status: v.literal("no-solution"), ...withoutPoint, bound: v.nullable(v.number()) }),
]);
