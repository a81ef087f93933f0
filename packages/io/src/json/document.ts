import { InputError } from "@chancery/core";
import * as v from "valibot";
import { quote } from "../messages.js";
import { didYouMean } from "../names/nearest.js";
import { lineAt } from "../text/decode.js";
import { checkOutline, lineOfPath, type Path } from "./outline.js";

/** One of our JSON files, with errors that name the key and the line. */
export class JsonDocument {
  readonly content: Readonly<Record<string, unknown>>;

  /** Parses the text, and checks that it is of the given format in a version that this release knows. */
  constructor(
    private readonly text: string,
    { format, version }: { readonly format: string; readonly version: number },
    readonly file?: string,
  ) {
    const content = parseJson(text, file);
    this.content = typeof content === "object" && content !== null ? (content as Record<string, unknown>) : {};
    const { format: foundFormat, version: foundVersion } = this.content;
    if (foundFormat !== format) {
      const what = typeof foundFormat === "string" ? `a ${quote(foundFormat)} file, not` : "not";
      throw new InputError(`this is ${what} a "${format}" file`, {
        file,
        remedy: `That starts with "format": "${format}", "version": ${version}`,
      });
    }
    if (typeof foundVersion === "number" && foundVersion > version) {
      this.fail(["version"], `is ${foundVersion}, but this release reads up to ${version}`, "Update Chancery");
    }
  }

  fail(path: Path, fault: string, remedy?: string): never {
    const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${quote(step).slice(1, -1)}`));
    const line = lineOfPath(this.text, path);
    throw new InputError(`${steps.join("").slice(1)} ${fault}`, { file: this.file, line, remedy });
  }

  /** The content itself, not the schema's copy, which would lack keys such as `__proto__`. */
  validate<Schema extends v.GenericSchema>(schema: Schema): v.InferInput<Schema> {
    const { issues } = v.safeParse(schema, this.content, { abortEarly: true });
    if (!issues) return this.content;
    const [{ path: steps, expected, input, message, type }] = issues;
    const path = steps?.map(({ key }) => key as string | number) ?? [];
    if (expected === "never" && type === "strict_object") {
      return this.fail(path, "is not a key of this format", didYouMean(String(path.at(-1)), keysOf(schema)));
    }
    if (input === undefined) return this.fail(path, "is missing");
    const found = typeof input === "object" && input !== null ? "" : `, not ${JSON.stringify(input).slice(0, 80)}`;
    return this.fail(path, `must be ${message.startsWith("Invalid") ? plainWords(expected ?? "") : message}${found}`);
  }
}

function parseJson(text: string, file: string | undefined): unknown {
  if (!/\S/.test(text)) throw new InputError("the file is empty", { file });
  checkOutline(text, file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = error instanceof Error ? error.message : "";
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : lineAt(text, Number(position));
    const detail = message.replace(/ in JSON at position.*/s, "").replace(/[\s\p{C}]+/gu, " ");
    throw new InputError(`this is not valid JSON: ${detail}`, { file, line });
  }
}

const TYPE_NAMES = new Map([
  ["number", "a number"],
  ["string", "a string"],
  ["boolean", "true or false"],
  ["Array", "a list"],
  ["Object", "an object"],
]);

function plainWords(expected: string): string {
  return TYPE_NAMES.get(expected) ?? expected.replace(/^\(|\)$/g, "").replaceAll(" | ", " or ");
}

/** Every key that a schema allows, at any depth. */
function keysOf(schema: object): string[] {
  const entries = "entries" in schema ? Object.entries(schema.entries as Record<string, object>) : [];
  const inner = Object.entries(schema).flatMap(([key, part]) => (/^(?:wrapped|item|options)$/.test(key) ? part : []));
  return [
    ...entries.flatMap(([key, part]) => [key, ...keysOf(part)]),
    ...inner.flatMap((part) => (typeof part === "object" ? keysOf(part) : [])),
  ];
}
