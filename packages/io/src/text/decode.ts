/** The one place where bytes become text. What leaves it has no byte-order mark, and every line ends in "\n". */
import { InputError } from "@chancery/core";
import { checkLimit, LIMITS } from "../limits.js";
import type { ReadOptions, Source } from "../options.js";
import { byteBlocks, joinBytes, startsWith } from "./bytes.js";

export const ZIP_SIGNATURE = [0x50, 0x4b, 0x03, 0x04];

const FOREIGN_FORMATS: readonly (readonly [signature: readonly number[], what: string, remedy: string])[] = [
  [ZIP_SIGNATURE, "a workbook or zip archive", "Give a text file here"],
  [[0xd0, 0xcf, 0x11, 0xe0], "an old .xls or a password-protected workbook", "Save it as plain .xlsx or as CSV"],
  [[0x50, 0x41, 0x52, 0x31, 0x15], "a Parquet file", "Save it as CSV"],
  [[0x42, 0x5a, 0x68, 0x39, 0x31, 0x41], "compressed with bzip2", "Unpack it, or use gzip"],
  [[0xfd, 0x37, 0x7a, 0x58], "compressed with xz", "Unpack it, or use gzip"],
  [[0x28, 0xb5, 0x2f, 0xfd], "compressed with zstd", "Unpack it, or use gzip"],
  [[0xff, 0xfe, 0, 0], "in UTF-32", "Save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "in UTF-32", "Save it as UTF-8"],
];
const END_OF_FILE_MARK = "\x1a";

/** The whole text of a source in any encoding that we read. */
export async function readText(source: Source, options: ReadOptions = {}): Promise<string> {
  if (typeof source === "string") return cleanText(source, options);
  const stream = new TextStream(options);
  const pieces: string[] = [];
  for await (const block of byteBlocks(source, LIMITS.textBytes, options.file)) pieces.push(stream.push(block));
  return pieces.join("") + stream.end();
}

/** The same for text that is already decoded. */
export function cleanText(text: string, options: ReadOptions): string {
  if (typeof text !== "string") throw new InputError("the content must be given as a string", { file: options.file });
  checkLimit(text.length, LIMITS.textBytes, { file: options.file });
  const stream = new TextStream(options);
  return stream.push(text) + stream.end();
}

/** Decodes block by block: UTF-16 if it looks so, otherwise UTF-8 until a block is not, and then Windows-1252. */
export class TextStream {
  private decoder?: TextDecoder;
  private heldBytes: Uint8Array = new Uint8Array(0);
  private heldText = "";
  private started = false;

  constructor(private readonly options: ReadOptions) {}

  push(block: Uint8Array | string): string {
    let text = this.heldText + (typeof block === "string" ? block : this.decode(block, true));
    if (!this.started) text = text.replace(/^\uFEFF+/, "");
    this.started = true;
    // What these mean depends on what comes next.
    const held = text.endsWith("\r\r") ? 2 : Number(text.endsWith("\r") || text.endsWith(END_OF_FILE_MARK));
    this.heldText = text.slice(text.length - held);
    return this.tidy(text.slice(0, text.length - held));
  }

  end(): string {
    const rest = this.decoder ? this.decode(new Uint8Array(0), false) : "";
    return this.tidy(this.heldText.replace(END_OF_FILE_MARK, "") + rest);
  }

  private tidy(text: string): string {
    if (text.includes("\0")) throw new InputError("this is not a text file", { file: this.options.file });
    return text.includes("\r") ? text.replace(/\r\r?\n|\r/g, "\n") : text;
  }

  private decode(block: Uint8Array, more: boolean): string {
    this.decoder ??= this.chooseDecoder(block);
    if (this.decoder.encoding !== "utf-8") return this.decoder.decode(block, { stream: more });
    const bytes = this.heldBytes.length > 0 ? joinBytes([this.heldBytes, block]) : block;
    const whole = more ? wholeCharacters(bytes) : bytes.length;
    this.heldBytes = bytes.subarray(whole);
    try {
      return this.decoder.decode(bytes.subarray(0, whole));
    } catch {
      this.options.onNotice?.(`${this.options.file ?? "The text"} is not UTF-8, so it is read as Windows-1252.`);
      this.decoder = new TextDecoder("windows-1252");
      // Without `stream`, some releases of Node read Latin-1 instead, which lacks € and the dashes.
      const unmarked = !this.started && startsWith(bytes, [0xef, 0xbb, 0xbf]) ? bytes.subarray(3) : bytes;
      return this.decoder.decode(unmarked, { stream: true });
    }
  }

  private chooseDecoder(first: Uint8Array): TextDecoder {
    for (const [signature, what, remedy] of FOREIGN_FORMATS) {
      if (startsWith(first, signature)) throw new InputError(`this is ${what}`, { file: this.options.file, remedy });
    }
    const start = first.subarray(0, 512);
    const mostlyZero = (parity: number): boolean =>
      start.filter((byte, at) => byte === 0 && at % 2 === parity).length > start.length / 4;
    if (startsWith(first, [0xff, 0xfe]) || mostlyZero(1)) return new TextDecoder("utf-16le");
    if (startsWith(first, [0xfe, 0xff]) || mostlyZero(0)) return new TextDecoder("utf-16be");
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  }
}

/** How many bytes come before a UTF-8 character that may be cut off at the end. */
function wholeCharacters(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3) && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

/** The line, from 1, on which a position of clean text lies. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < position; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
