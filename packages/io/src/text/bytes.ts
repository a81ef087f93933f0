import { InputError } from "@chancery/core";
import { checkLimit, type SizeLimit } from "../limits.js";
import type { Source } from "../options.js";

export const BLOCK_SIZE = 65_536;

type Block = Uint8Array<ArrayBuffer>;

/** The bytes of a source, gunzipped if need be. Blocks have one size, so nothing depends on how a stream was cut. */
export async function* byteBlocks(
  source: Exclude<Source, string>,
  limit: SizeLimit,
  file?: string,
): AsyncGenerator<Block> {
  const raw = evenBlocks(chunksOf(source), limit, file);
  try {
    const first = await raw.next();
    if (first.done) return;
    const all = startingWith(first.value, raw);
    yield* startsWith(first.value, [0x1f, 0x8b]) ? evenBlocks(gunzip(all, file), limit, file) : all;
  } finally {
    await raw.return(undefined);
  }
}

export function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, at) => bytes[at] === byte);
}

export function joinBytes(blocks: readonly Uint8Array[]): Block {
  const bytes = new Uint8Array(blocks.reduce((total, block) => total + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    bytes.set(block, at);
    at += block.length;
  }
  return bytes;
}

function chunksOf(source: Exclude<Source, string>): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  if (source instanceof ArrayBuffer) return [new Uint8Array(source)];
  if (ArrayBuffer.isView(source)) return [source];
  if (typeof source?.[Symbol.asyncIterator] === "function") return source;
  throw new InputError("the content of a file must be text, bytes or an async iterable of bytes");
}

async function* evenBlocks(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  limit: SizeLimit,
  file?: string,
): AsyncGenerator<Block> {
  let block = new Uint8Array(BLOCK_SIZE);
  let filled = 0;
  let total = 0;
  for await (const chunk of chunks) {
    if (!ArrayBuffer.isView(chunk)) throw new InputError("a stream must give bytes, not text", { file });
    total += chunk.length;
    checkLimit(total, limit, { file });
    for (let at = 0; at < chunk.length; ) {
      const part = chunk.subarray(at, at + BLOCK_SIZE - filled);
      block.set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < BLOCK_SIZE) continue;
      yield block;
      block = new Uint8Array(BLOCK_SIZE);
      filled = 0;
    }
  }
  if (filled > 0) yield block.subarray(0, filled);
}

async function* startingWith(first: Block, rest: AsyncIterable<Block>): AsyncGenerator<Block> {
  yield first;
  yield* rest;
}

async function* gunzip(blocks: AsyncIterator<Block>, file?: string): AsyncGenerator<Uint8Array> {
  let sourceFailure: unknown;
  const compressed = new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      const next = await blocks.next().catch((error: unknown) => {
        sourceFailure = error;
        throw error;
      });
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
  const reader = compressed.pipeThrough(new DecompressionStream("gzip")).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch {
    throw sourceFailure ?? new InputError("the gzip data is damaged or cut short", { file, remedy: "Get a new copy" });
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
