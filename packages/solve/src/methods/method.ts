import type { LinearProblem, Result } from "@chancery/core";
import type { LinearMethodOptions } from "@chancery/scenario-lp";

/** A method's own options, by name. */
export type Settings = Readonly<Record<string, number | boolean | string | undefined>>;

/** One of a method's own options. The method itself checks the range of a number. */
export type Setting =
  | { readonly type: "number" | "integer" | "boolean"; readonly description: string }
  | { readonly type: "choice"; readonly choices: readonly string[]; readonly description: string };

export type MethodFunction<Options = LinearMethodOptions, Problem = LinearProblem> = (
  problem: Problem,
  options: Options,
) => Result | Promise<Result>;

export interface MethodDescription {
  readonly name: string;
  readonly summary: string;
  /** Authors and year. */
  readonly source: string;
  /** What its answer is worth. */
  readonly guarantee: string;
  /** By their names in the library; the command line writes them in kebab-case. */
  readonly settings: Readonly<Record<string, Setting>>;
}

/** An entry of the registry. It must be cheap to import: only `load` may reach for the method's package. */
export interface Method<Options = LinearMethodOptions, Problem = LinearProblem> extends MethodDescription {
  /** Why the method cannot take this problem, if its shape already says so. Solves nothing. */
  obstacle(problem: Problem): string | undefined;
  load(): Promise<MethodFunction<Options, Problem>>;
}

type SettingFor<Value> = Setting &
  ([Value] extends [boolean]
    ? { readonly type: "boolean" }
    : [Value] extends [number]
      ? { readonly type: "number" | "integer" }
      : { readonly choices: readonly Value[] });

/** Has the compiler check each setting's name, type and choices against the options that the method really takes. */
export function defineMethod<Options extends Partial<LinearMethodOptions>, Problem = LinearProblem>(
  method: Omit<Method<Options, Problem>, "settings"> & {
    readonly settings: NoInfer<{
      readonly [Name in Exclude<keyof Options, keyof LinearMethodOptions>]?: SettingFor<NonNullable<Options[Name]>>;
    }>;
  },
): Method<LinearMethodOptions, NoInfer<Problem>> {
  return method as Method<LinearMethodOptions, Problem>;
}
