import { access, constants, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "@chancery/core";
import { errorCode, fileFailure } from "./failure.js";

/** Writes a file whole or not at all: after any failure, what was there before is still there. */
export async function writeFileAtomic(path: string, content: string | Uint8Array): Promise<void> {
  try {
    const { target, mode } = await inspect(path);
    const draft = join(dirname(target), `.chancery-${crypto.randomUUID()}.tmp`);
    const handle = await open(draft, "wx", mode);
    try {
      try {
        await handle.writeFile(content);
        if (mode !== undefined) await handle.chmod(mode);
        await handle.sync();
      } finally {
        await handle.close();
      }
      await rename(draft, target);
    } finally {
      await rm(draft, { force: true });
    }
  } catch (error) {
    throw fileFailure(error, path, "write");
  }
}

/** Renaming would replace a link, a device or a read-only file without asking, and lose the file's permissions. */
async function inspect(path: string): Promise<{ target: string; mode?: number }> {
  try {
    const status = await stat(path);
    if (!status.isFile()) {
      throw new InputError(`this is ${status.isDirectory() ? "a folder, not a" : "not a regular"} file`, {
        file: path,
      });
    }
    await access(path, constants.W_OK);
    return { target: await realpath(path), mode: status.mode & 0o777 };
  } catch (error) {
    if (errorCode(error) === "ENOENT") return { target: path };
    throw error;
  }
}
