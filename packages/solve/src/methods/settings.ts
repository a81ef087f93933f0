import { InputError } from "@chancery/core";
import { suggest } from "../suggest.js";
import type { MethodDescription, Setting, Settings } from "./method.js";

const TRUTH = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);

/** A setting's name on the command line. */
export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Throws an `InputError` for a setting that the method lacks, or a value of the wrong kind. */
export function checkSettings(method: MethodDescription, settings: Settings): void {
  for (const [key, value] of Object.entries(settings)) {
    const [, setting] = findSetting(method, key, (name) => name);
    if (value !== undefined && !accepts(setting, value)) throw badValue(key, setting, JSON.stringify(value));
  }
}

/** Reads the `key=value` words of the command line. */
export function parseSettings(method: MethodDescription, assignments: readonly string[]): Settings {
  const settings: Record<string, Settings[string]> = {};
  for (const assignment of assignments) {
    const [, key, text] = /^\s*([^=]+?)\s*=\s*(.*?)\s*$/s.exec(assignment) ?? [];
    if (key === undefined) throw new InputError(`the setting "${assignment}" is not of the form key=value`);
    const [name, setting] = findSetting(method, key, kebabCase);
    const value = parseValue(setting, text);
    if (!accepts(setting, value)) throw badValue(key, setting, `"${text}"`);
    if (Object.hasOwn(settings, name)) throw new InputError(`the setting ${key} is given twice`);
    settings[name] = value;
  }
  return settings;
}

function findSetting(method: MethodDescription, key: string, spell: (name: string) => string): [string, Setting] {
  const entries = Object.entries(method.settings);
  const found = entries.find(([name]) => spell(name) === key);
  if (found) return found;
  const known = entries.map(([name]) => spell(name));
  throw new InputError(`the method ${method.name} has no setting "${key}"`, {
    remedy: known.length > 0 ? suggest(key, known, "settings") : "It has no settings at all",
  });
}

function parseValue({ type }: Setting, text: string): Settings[string] {
  if (type === "choice") return text;
  if (type === "boolean") return TRUTH.get(text.toLowerCase());
  return text === "" ? undefined : Number(text);
}

function accepts(setting: Setting, value: unknown): boolean {
  if (setting.type === "choice") return setting.choices.some((choice) => choice === value);
  if (setting.type === "boolean") return typeof value === "boolean";
  return setting.type === "integer" ? Number.isSafeInteger(value) : Number.isFinite(value);
}

function badValue(key: string, setting: Setting, shown: string): InputError {
  const expected =
    setting.type === "choice"
      ? `one of ${setting.choices.join(", ")}`
      : { number: "a number", integer: "a whole number", boolean: "true or false" }[setting.type];
  return new InputError(`the setting ${key} must be ${expected}, not ${shown}`);
}
