import { InputError } from "@chancery/core";
import { checkChoice, checkOption, checkRisk } from "@chancery/core/internal";

/** A parameter of a family. An `integer` and a `number` lie from `least` to `most`; a `risk` lies in [0, 1). */
export type Parameter = NumberParameter | BooleanParameter;

export interface NumberParameter {
  readonly type: "integer" | "number" | "risk";
  readonly default: number;
  readonly least?: number;
  readonly most?: number;
  readonly description: string;
}

export interface BooleanParameter {
  readonly type: "boolean";
  readonly default: boolean;
  readonly description: string;
}

export type ParameterTable = Readonly<Record<string, Parameter>>;

type Values<Table extends ParameterTable> = { readonly [Name in keyof Table]: Table[Name]["default"] } & {
  /** A whole number; 1 by default. */
  readonly seed: number;
};

/** Any of a family's parameters, and the seed. */
export type OptionsOf<Table extends ParameterTable> = Partial<Values<Table>>;

/** Sizes are capped so that a slip of the keyboard gets a message and not an exhausted heap. */
export function size(value: number, description: string, { least = 1, most = 100_000 } = {}): NumberParameter {
  return { type: "integer", default: value, least, most, description };
}

export function amount(value: number, description: string, range: { least?: number; most?: number }): NumberParameter {
  return { type: "number", default: value, ...range, description };
}

export function flag(description: string): BooleanParameter {
  return { type: "boolean", default: false, description };
}

/** The two parameters that every family has. */
export function sampling(scenarios: number, risk: number): Record<"scenarios" | "risk", NumberParameter> {
  return {
    scenarios: { type: "integer", default: scenarios, least: 1, description: "the number of scenarios" },
    risk: { type: "risk", default: risk, description: "the allowed probability of failure" },
  };
}

/** The options with their defaults. Throws an `InputError` for one that is unknown or malformed. */
export function withDefaults<Table extends ParameterTable>(table: Table, options: OptionsOf<Table>): Values<Table> {
  const all: ParameterTable = { ...table, seed: { type: "integer", default: 1, description: "" } };
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(all, name));
  if (unknown !== undefined) {
    throw new InputError(`the family has no parameter "${unknown}"`, {
      remedy: `It has ${Object.keys(table).join(", ")}`,
    });
  }
  const values = Object.entries(all).map(([name, parameter]) => {
    const value = options[name] ?? parameter.default;
    checkValue(name, parameter, value);
    return [name, value];
  });
  return Object.fromEntries(values);
}

function checkValue(name: string, parameter: Parameter, value: unknown): void {
  if (parameter.type === "boolean") checkChoice(name, value, [true, false]);
  else if (parameter.type === "risk") checkRisk(value as number);
  else {
    const { least = -Infinity, most = Infinity } = parameter;
    const [isKind, kind] =
      parameter.type === "integer" ? [Number.isSafeInteger, "a whole number"] : [Number.isFinite, "a number"];
    const range = most < Infinity ? ` from ${least} to ${most}` : least > -Infinity ? ` of at least ${least}` : "";
    checkOption(name, value, (number) => isKind(number) && number >= least && number <= most, kind + range);
  }
}
