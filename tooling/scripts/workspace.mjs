// What the scripts know about the workspace: its packages, their sources and what those import.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

/** Every package and app, as `{ id, folder, manifest }`. The id is `core` for a package and `apps/cli` for an app. */
export function readWorkspace(root) {
  return ["packages", "apps"].flatMap((group) =>
    (existsSync(join(root, group)) ? readdirSync(join(root, group)) : [])
      .filter((name) => existsSync(join(root, group, name, "package.json")))
      .map((name) => {
        const folder = join(root, group, name);
        return { id: group === "apps" ? `apps/${name}` : name, folder, manifest: readManifest(folder) };
      }),
  );
}

export function sourceFiles({ folder }) {
  const source = join(folder, "src");
  const names = existsSync(source) ? readdirSync(source, { recursive: true }) : [];
  return names.filter((name) => /\.[mc]?[tj]sx?$/.test(name)).map((name) => join(source, name));
}

/** The source file behind a target of `exports`, `imports` or `bin`, such as `./dist/index.js`. */
export function sourceOf(folder, target) {
  return join(folder, target.replace(/^(\.\/)?dist\//, "src/").replace(/\.js$/, ".ts"));
}

/** The target that an entry of `exports` or `imports` has on a platform, `node` or `browser`. */
export function targetFor(entry, platform) {
  return typeof entry === "object" ? targetFor(entry[platform] ?? entry.import ?? entry.default, platform) : entry;
}

/** The source file that a relative specifier in `file` means. */
export function resolveRelative(file, specifier) {
  return join(dirname(file), specifier.replace(/\.js$/, ".ts"));
}

/** `@chancery/io` for `@chancery/io/node`. */
export function packageOf(specifier) {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

const IMPORT_FORMS = [
  /^(?:import|export)\b[^;"'`=]*?\bfrom\s*["']([^"']+)["']/gm,
  /^import\s*["']([^"']+)["']/gm,
  /\b(?:import|require)\(\s*["']([^"']+)["']/g,
  /\bnew Worker\(\s*new URL\(\s*["']([^"']+)["']/g,
];

/** What a file imports: statically, dynamically, for types only, or as a worker. Relies on the formatter's layout. */
export function importsOf(file) {
  const code = readFileSync(file, "utf8")
    .replace(/(^\s*|\(\s*)(\/\*[\s\S]*?\*\/\s*)+/gm, "$1")
    .replace(/^\s*\/\/.*$/gm, "");
  return [...new Set(IMPORT_FORMS.flatMap((form) => [...code.matchAll(form)].map((match) => match[1])))];
}
