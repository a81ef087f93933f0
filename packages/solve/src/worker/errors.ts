/** Structured cloning drops an error's class and fields, so errors cross between threads as plain data. */
import { InputError, InternalError, SolverError, UnsupportedError } from "@chancery/core";

export interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly reason?: string;
  readonly remedy?: string;
  readonly file?: string;
  readonly line?: number;
  readonly crashed?: boolean;
}

export function packError(error: unknown): PackedError {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  const { name, message, stack, reason, remedy, file, line, crashed }: PackedError = error;
  return { name, message, stack, reason, remedy, file, line, crashed };
}

/** An error that Chancery did not throw on purpose becomes an `InternalError`. */
export function unpackError(packed: PackedError): Error {
  const error = rebuild(packed);
  if (packed.stack) error.stack = packed.stack;
  return error;
}

function rebuild({ name, message, reason = message, remedy, file, line, crashed }: PackedError): Error {
  switch (name) {
    case "InputError":
      return new InputError(reason, { file, line, remedy });
    case "UnsupportedError":
      return new UnsupportedError(reason, remedy ?? "");
    case "SolverError":
      return new SolverError(message, { crashed });
    case "InternalError":
      return new InternalError(message);
    default:
      return new InternalError(`${name}: ${message}`);
  }
}
