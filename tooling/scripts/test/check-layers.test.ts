import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const script = fileURLToPath(new URL("../check-layers.mjs", import.meta.url));
const uses = (...names) => Object.fromEntries(names.map((name) => [`@chancery/${name}`, "workspace:*"]));

/** The faults found in a workspace, given as folder → manifest with its `sources`. */
function faults(members, rootManifest = {}) {
  const root = mkdtempSync(join(tmpdir(), "layers-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  };
  write("package.json", JSON.stringify(rootManifest));
  for (const [folder, { sources = {}, ...manifest }] of Object.entries(members)) {
    const defaults = { name: `@chancery/${folder.split("/")[1]}`, exports: { ".": { default: "./dist/index.js" } } };
    write(`${folder}/package.json`, JSON.stringify({ ...defaults, ...manifest }));
    for (const [name, text] of Object.entries(sources)) write(`${folder}/src/${name}`, text);
  }
  const { status, stderr } = spawnSync(process.execPath, [script, root], { encoding: "utf8" });
  expect(status).toBe(stderr ? 1 : 0);
  return stderr.split("\n").filter(Boolean).sort();
}

test("allows lower layers, listed neighbours, and Node behind /node", () => {
  const found = faults({
    "packages/also-x": {
      dependencies: uses("core", "cvar"),
      sources: {
        "index.ts": '/** import("highs") */\n// import("highs")\nimport { a } from "@chancery/cvar/internal";',
      },
    },
    "packages/scenario-lp": { dependencies: uses("convex") },
    "packages/generators": { dependencies: uses("stats") },
    "packages/io": {
      exports: { ".": "./dist/index.js", "./node": "./dist/node.js" },
      sources: { "index.ts": "export {};", "node.ts": 'import "node:fs";' },
    },
  });
  expect(found).toEqual([]);
});

test("refuses higher layers, unlisted neighbours and unknown packages", () => {
  const found = faults({
    "packages/cvar": { dependencies: uses("also-x", "test-kit") },
    "packages/lp": { peerDependencies: uses("solve") },
    "packages/novel": {},
  });
  expect(found).toEqual([
    "packages/cvar/package.json: @chancery/test-kit is not in the layer table",
    "packages/cvar/package.json: cvar (methods) may not use also-x (methods)",
    "packages/lp/package.json: lp (base) may not use solve (front)",
    "packages/novel: is not in the layer table, tooling/scripts/layers.mjs",
  ]);
});

test("sees every form of import", () => {
  const source = [
    'import type {\n  A,\n  B,\n} from "one";',
    'export * from "two/deep";',
    'import "three";',
    'const four = await import(\n  /* why */ "@scope/four"\n);',
    'import { five } from "../../lp/src/five.js";',
  ].join("\n");
  expect(faults({ "packages/core": { devDependencies: { one: "1.0.0" }, sources: { "b.ts": source } } })).toEqual([
    "packages/core/src/b.ts: ../../lp/src/five.js leaves the package",
    ...["@scope/four", "one", "three", "two"].map(
      (name) => `packages/core/src/b.ts: ${name} is imported but not declared in package.json`,
    ),
  ]);
});

test("keeps solvers in their backends, backends out of methods, and GLPK optional", () => {
  const found = faults({
    "packages/backend-highs": { dependencies: { highs: "1", "glpk.js": "1" } },
    "packages/exact": { dependencies: uses("backend-highs") },
    "packages/solve": { dependencies: uses("backend-highs", "backend-glpk") },
    "apps/bench": { private: true, dependencies: uses("backend-glpk"), sources: { "main.ts": 'import("highs");' } },
  });
  expect(found).toEqual([
    "apps/bench/src/main.ts: highs is imported but not declared in package.json",
    "apps/bench/src/main.ts: only backend-highs may use highs",
    "packages/backend-highs/package.json: only backend-glpk may use glpk.js",
    "packages/exact/package.json: exact may not use backend-highs: it takes the backend as an argument",
    "packages/solve/package.json: @chancery/backend-glpk may only be an optional peer",
  ]);
});

test("follows a browser entry point through conditions and into its worker", () => {
  const found = faults({
    "packages/solve": {
      dependencies: uses("io"),
      imports: { "#thread": { node: "./dist/node.js", default: "./dist/browser.js" } },
      sources: {
        "index.ts": 'import "#thread";',
        "node.ts": 'import "node:worker_threads";',
        "browser.ts": 'new Worker(new URL("./worker.js", import.meta.url));',
        "worker.ts": 'import "fs";\nimport "@chancery/io/node";',
      },
    },
  });
  expect(found).toEqual(
    ["@chancery/io/node", "fs"].map(
      (name) => `packages/solve/src/worker.ts: ${name} needs Node, but a browser entry point reaches this file`,
    ),
  );
});

test("holds the root's dependencies to the libraries behind the command", () => {
  const members = {
    "apps/cli": { dependencies: { ...uses("io"), commander: "14.0.3" } },
    "packages/io": { dependencies: { csv: "2.0.0" } },
    "packages/report": { dependencies: { plots: "1.0.0" } },
  };
  expect(faults(members, { dependencies: { commander: "14.0.3", csv: "2.0.0" } })).toEqual([]);
  expect(faults(members, { dependencies: { csv: "1.0.0", plots: "1.0.0" } })).toEqual([
    'package.json: dependencies must hold "commander": "14.0.3", as apps/cli does',
    'package.json: dependencies must hold "csv": "2.0.0", as io does',
    "package.json: the command does not use the dependency plots; remove it",
  ]);
});
