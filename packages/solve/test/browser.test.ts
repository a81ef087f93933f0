import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";

test("a bundle of the built package for browsers has the Web Worker and HiGHS, but not GLPK", async () => {
  const { metafile } = await build({
    absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
    entryPoints: ["dist/index.js", "dist/thread/browser-worker.js"],
    outdir: "unwritten",
    write: false,
    bundle: true,
    format: "esm",
    platform: "browser",
    external: ["highs"],
    tsconfigRaw: {},
    metafile: true,
  });
  const files = Object.keys(metafile.inputs);
  expect(files).toEqual(expect.arrayContaining(["dist/thread/browser.js", "../backend-highs/dist/index.js"]));
  expect(files.filter((file) => /glpk|thread\/node/.test(file))).toEqual([]);
});
