import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { InputError } from "@chancery/core";

/** A case needs a file that is not there. */
export class MissingData extends Error {}

/** The folder of outside data, which may not have been given. */
export class DataFolder {
  constructor(private readonly root?: string) {}

  /** The full path of a file, or of its gzipped form. Throws `MissingData` when there is neither. */
  path(file: string): string {
    if (this.root === undefined) throw new MissingData(`it needs ${file}, and --data is not given`);
    const plain = join(this.root, file);
    const path = [plain, `${plain}.gz`].find((candidate) => existsSync(candidate));
    if (path === undefined) throw new MissingData(`${file} is not in the data folder`);
    return path;
  }

  text(file: string): string {
    const path = this.path(file);
    const bytes = readFileSync(path);
    return (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
  }
}

/** Reads numbers in order, past any blanks, commas and brackets. */
export class NumberReader {
  private readonly numbers: Float64Array;
  private position = 0;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.numbers = Float64Array.from(text.match(/[^\s,[\]]+/g) ?? [], (word) => {
      if (Number.isFinite(Number(word))) return Number(word);
      throw new InputError(`"${word.slice(0, 40)}" is not a number`, { file });
    });
  }

  get remaining(): number {
    return this.numbers.length - this.position;
  }

  take(count: number): Float64Array {
    if (!(Number.isInteger(count) && count >= 0 && count <= this.remaining)) {
      throw new InputError(`${count} numbers are needed where ${this.remaining} are left`, { file: this.file });
    }
    this.position += count;
    return this.numbers.slice(this.position - count, this.position);
  }

  /** The last numbers of the file. */
  finish(count: number): Float64Array {
    const last = this.take(count);
    if (this.remaining > 0) throw new InputError(`${this.remaining} numbers are left over`, { file: this.file });
    return last;
  }
}
