import { InputError } from "@chancery/core";

const LONGEST_QUOTE = 80;
const LONGEST_LIST = 5;

/** User text for a message: in quotes, cut short, and with nothing in it that a terminal would act on. */
export function quote(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `"${short.replace(/[\p{Cc}\p{Cf}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}"`;
}

/** `"a", "b" and "c"`; a long list ends in a count. */
export function quoteList(names: readonly string[]): string {
  const shown = names.slice(0, LONGEST_LIST).map(quote);
  const last = names.length > LONGEST_LIST ? `${names.length - LONGEST_LIST} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : `${last}`;
}

/** `row "a"`, or `rows "a" and "b"`. */
export function named(noun: string, names: readonly string[]): string {
  return `${noun}${names.length === 1 ? "" : "s"} ${quoteList(names)}`;
}

/** Runs checks that know nothing of files, and names the file in what they throw. */
export function inFile<Value>(file: string | undefined, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    throw new InputError(error.reason, { file, line: error.line, remedy: error.remedy });
  }
}
