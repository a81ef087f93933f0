/** The base of every error that Chancery throws on purpose. */
export class ChanceryError extends Error {
  override readonly name: string = "ChanceryError";
}

/** Where bad input was found, and what to do about it. */
export interface InputErrorDetails {
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  readonly remedy?: string;
}

/** A file, problem or option is malformed. The message reads `file, line 3: reason. Remedy.` */
export class InputError extends ChanceryError {
  override readonly name: string = "InputError";
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly remedy?: string;

  constructor(reason: string, { file, line, remedy }: InputErrorDetails = {}) {
    const place = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(", ");
    super(`${place && `${place}: `}${sentences(reason, remedy)}`);
    this.reason = reason;
    this.file = file;
    this.line = line;
    this.remedy = remedy;
  }
}

/** The problem is well formed, but this method or backend cannot take it. The remedy names one that can. */
export class UnsupportedError extends ChanceryError {
  override readonly name: string = "UnsupportedError";
  readonly reason: string;
  readonly remedy: string;

  constructor(reason: string, remedy: string) {
    super(sentences(reason, remedy));
    this.reason = reason;
    this.remedy = remedy;
  }
}

/** A solver failed to answer. When `crashed`, its backend must be loaded again before further use. */
export class SolverError extends ChanceryError {
  override readonly name: string = "SolverError";
  readonly crashed: boolean;

  constructor(message: string, { crashed = false, cause }: { crashed?: boolean; cause?: unknown } = {}) {
    super(message, { cause });
    this.crashed = crashed;
  }
}

/** A fault in Chancery itself, such as a result that contradicts itself. */
export class InternalError extends ChanceryError {
  override readonly name: string = "InternalError";
}

function sentences(...parts: (string | undefined)[]): string {
  return parts.flatMap((part) => (part ? [/[.?]$/.test(part) ? part : `${part}.`] : [])).join(" ");
}
