/** The three kinds of covering problem as JSON. Sets and items go by name throughout. */
import * as v from "valibot";

const name = v.pipe(v.string(), v.minLength(1, "a name"));
const names = v.array(name);
const numbers = v.array(v.number());
const weights = v.optional(numbers);

const common = {
  $schema: v.optional(v.string()),
  format: v.string(),
  version: v.literal(1),
  kind: v.string(),
  name: v.optional(v.string()),
  sets: v.array(v.strictObject({ name, cost: v.number() })),
  constraints: v.optional(
    v.array(
      v.strictObject({
        name,
        sets: names,
        coefficients: numbers,
        lower: v.optional(v.number()),
        upper: v.optional(v.number()),
      }),
    ),
  ),
};

export const setSchema = v.strictObject({
  ...common,
  items: v.array(v.strictObject({ name, sets: names })),
  risk: v.number(),
  demand: v.array(
    v.strictObject({ items: v.optional(names), blockSize: v.optional(v.number()), scenarios: v.array(names), weights }),
  ),
});

export const partialSchema = v.strictObject({
  ...common,
  items: v.array(v.strictObject({ name, sets: names, probabilities: numbers })),
  model: v.picklist(["independent", "threshold"]),
  target: v.number(),
  risk: v.number(),
  scenarios: v.optional(v.array(v.array(v.strictTuple([name, name])))),
  weights,
});

const item = { name, risk: v.optional(v.number()), sets: names };

export const correlatedSchema = v.strictObject({
  ...common,
  goal: v.picklist(["cost", "least", "sum"]),
  budget: v.optional(v.number()),
  items: v.array(
    v.variant("model", [
      v.strictObject({ ...item, model: v.picklist(["independent", "agnostic"]), probabilities: numbers }),
      v.strictObject({ ...item, model: v.literal("mixture"), priors: numbers, conditional: v.array(numbers) }),
      v.strictObject({ ...item, model: v.literal("pairwise"), probabilities: numbers, both: v.array(numbers) }),
    ]),
  ),
});

export type CommonJson = Pick<v.InferInput<typeof setSchema>, "name" | "sets" | "constraints"> & {
  readonly items: readonly { readonly name: string; readonly sets: string[]; readonly probabilities?: number[] }[];
};
