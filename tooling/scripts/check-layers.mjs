// Checks the packages' dependencies and imports against the layer table. Usage: node check-layers.mjs [ROOT]
import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, relative, resolve, sep } from "node:path";
import { LAYERS, LAYERS_WITH_BACKENDS, OPTIONAL_BACKEND, SOLVERS } from "./layers.mjs";
import { checkRootDependencies } from "./root-dependencies.mjs";
import {
  importsOf,
  packageOf,
  ROOT,
  readWorkspace,
  resolveRelative,
  sourceFiles,
  sourceOf,
  targetFor,
} from "./workspace.mjs";

const root = resolve(process.argv[2] ?? ROOT);
const workspace = readWorkspace(root);
const places = new Map(
  Object.entries(LAYERS).flatMap(([layer, members], height) =>
    Object.entries(members).map(([id, beside]) => [id, { layer, height, beside }]),
  ),
);

/** Why the package `id` may not use the package `name`, if it may not. */
function objection(id, name) {
  if (Object.hasOwn(SOLVERS, name)) return SOLVERS[name] === id ? undefined : `only ${SOLVERS[name]} may use ${name}`;
  if (!name.startsWith("@chancery/")) return undefined;
  const otherId = workspace.find(({ manifest }) => manifest.name === name)?.id ?? name.slice("@chancery/".length);
  const [own, other] = [places.get(id), places.get(otherId)];
  if (!other) return `${name} is not in the layer table`;
  if (other.height >= own.height && !own.beside.includes(otherId)) {
    return `${id} (${own.layer}) may not use ${otherId} (${other.layer})`;
  }
  if (Object.values(SOLVERS).includes(otherId) && !LAYERS_WITH_BACKENDS.includes(own.layer)) {
    return `${id} may not use ${otherId}: it takes the backend as an argument`;
  }
  return undefined;
}

function declared({ dependencies, peerDependencies, optionalDependencies }) {
  return Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies });
}

function* manifestFaults({ id, folder, manifest }) {
  const file = join(folder, "package.json");
  for (const name of declared(manifest)) yield [file, objection(id, name)];
  const installed = { ...manifest.dependencies, ...manifest.optionalDependencies }[OPTIONAL_BACKEND];
  const demanded =
    manifest.peerDependencies?.[OPTIONAL_BACKEND] && !manifest.peerDependenciesMeta?.[OPTIONAL_BACKEND]?.optional;
  if (!manifest.private && (installed || demanded)) yield [file, `${OPTIONAL_BACKEND} may only be an optional peer`];
}

function* importFaults(member) {
  const { id, folder, manifest } = member;
  for (const file of sourceFiles(member)) {
    for (const specifier of importsOf(file)) {
      const name = packageOf(specifier);
      if (specifier.startsWith(".")) {
        if (!resolveRelative(file, specifier).startsWith(folder + sep)) yield [file, `${specifier} leaves the package`];
      } else if (specifier.startsWith("#")) {
        if (!manifest.imports?.[specifier]) yield [file, `${specifier} is not among the imports of package.json`];
      } else if (!isBuiltin(specifier)) {
        yield [file, objection(id, name)];
        if (!declared(manifest).includes(name)) yield [file, `${name} is imported but not declared in package.json`];
      }
    }
  }
}

/** Follows every entry point but `./node` as a browser's bundler would. The playground is for browsers throughout. */
function* browserFaults(member) {
  const { id, folder, manifest } = member;
  const forBrowser = (entry) => sourceOf(folder, targetFor(entry, "browser"));
  const entries = Object.entries(manifest.exports ?? {}).filter(([subpath]) => subpath !== "./node");
  const reached = new Set(id === "apps/playground" ? sourceFiles(member) : entries.map(([, to]) => forBrowser(to)));
  for (const file of reached) {
    if (!file.endsWith(".ts") || !existsSync(file)) continue;
    for (const specifier of importsOf(file)) {
      if (specifier.startsWith(".")) reached.add(resolveRelative(file, specifier));
      else if (manifest.imports?.[specifier]) reached.add(forBrowser(manifest.imports[specifier]));
      else if (isBuiltin(specifier) || /^@chancery\/.+\/node$/.test(specifier)) {
        yield [file, `${specifier} needs Node, but a browser entry point reaches this file`];
      }
    }
  }
}

function faultsOf(member) {
  if (!places.has(member.id)) return [[member.folder, "is not in the layer table, tooling/scripts/layers.mjs"]];
  return [...manifestFaults(member), ...importFaults(member), ...browserFaults(member)];
}

const faults = new Set([
  ...workspace
    .flatMap(faultsOf)
    .filter(([, fault]) => fault !== undefined)
    .map(([file, fault]) => `${relative(root, file)}: ${fault}`),
  ...checkRootDependencies(root),
]);
for (const fault of faults) console.error(fault);
if (faults.size > 0) process.exitCode = 1;
else console.log(`${workspace.length} packages keep to their layers.`);
