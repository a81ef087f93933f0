/** Pieces that the schemas share. */
import * as v from "valibot";

export function described<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
): v.GenericSchema<v.InferInput<Schema>> {
  return v.pipe(schema, v.description(text)) as v.GenericSchema<v.InferInput<Schema>>;
}

/** Spares bulk data the schema's cost per value. Whatever fails the quick test gets the schema, and so its message. */
function quickly<Value>(isSound: (input: unknown) => boolean, schema: v.GenericSchema<Value>): v.GenericSchema<Value> {
  const accepted = v.custom<Value>(() => true);
  return v.lazy((input) => (isSound(input) ? accepted : schema));
}

function isNumbers(input: unknown): boolean {
  return Array.isArray(input) && input.every((value) => typeof value === "number");
}

function isObject(input: unknown): input is object {
  return typeof input === "object" && input !== null && !Array.isArray(input);
}

/** An object by name. A plain record schema would pass lists, and skip names such as `constructor`. */
function byName<Value>(
  isSound: (value: unknown) => boolean,
  value: v.GenericSchema<Value>,
): v.GenericSchema<Record<string, Value>> {
  const record = v.record(v.string(), value);
  const strict = v.pipe(
    record,
    v.check(() => false, "an object that gives numbers by name"),
  );
  return quickly((input) => isObject(input) && Object.values(input).every(isSound), strict);
}

export const name = v.pipe(v.string(), v.minLength(1, "a name"));
export const numbers = quickly<number[]>(isNumbers, v.array(v.number()));
export const numberLines = quickly<number[][]>(
  (input) => Array.isArray(input) && input.every(isNumbers),
  v.array(numbers),
);
export const numberByName = byName<number>((value) => typeof value === "number", v.number());
export const numbersByName = byName(isNumbers, numbers);
