import { InputError } from "@chancery/core";

const REASONS = new Map([
  ["EISDIR", "this is a folder, not a file"],
  ["ENOTDIR", "a part of this path is not a folder"],
  ["ELOOP", "this link leads back to itself"],
  ["ENAMETOOLONG", "the name is too long"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
  ["EROFS", "the disk is read-only"],
  ["EBUSY", "another program has the file open"],
  ["ERR_INVALID_ARG_VALUE", "this is not a valid path"],
]);

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** An error of the file system as an `InputError`; any other error as it is. */
export function fileFailure(error: unknown, file: string, action: "read" | "write"): unknown {
  const code = errorCode(error);
  if (code === undefined) return error;
  if (code === "ENOENT") return new InputError(`there is no such ${action === "read" ? "file" : "folder"}`, { file });
  if (code === "EACCES" || code === "EPERM") return new InputError(`there is no permission to ${action} it`, { file });
  return new InputError(REASONS.get(code) ?? `could not ${action} it (${code})`, { file });
}
