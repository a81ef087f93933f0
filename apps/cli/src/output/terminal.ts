/** Results go to stdout and everything else to stderr. Names come from the user's files, so they are made inert. */

/** Control characters, and those that break the line or change the direction of the text. */
const UNPRINTABLE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line that cannot move the cursor or pose as another line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

/** Keeps the line ends. The escapes are those of JSON, so JSON keeps its meaning too. */
export function printableLines(text: string): string {
  return text.replace(UNPRINTABLE, (character) => (character === "\n" ? character : escaped(character)));
}

export function say(kind: "note" | "warning" | "error", sentence: string): void {
  process.stderr.write(`${kind}: ${printable(sentence)}\n`);
}

export function note(sentence: string): void {
  say("note", sentence);
}

/** Resolves when the text is written, or the reader has gone, as `head` does. */
export async function print(text: string): Promise<void> {
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => process.stdout.write(text, done));
  if (!error || error.code === "EPIPE") return;
  const { InputError } = await import("@chancery/core");
  throw new InputError(`the output cannot be written (${error.message})`);
}

/** A failed write is also an event that would end the process with a stack trace. `print` deals with it instead. */
export function ignoreClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
}
