// An install from git builds the command from the sources and takes its libraries from the root package.json.
// So the root must list exactly the libraries of the packages behind the command, at their versions.
import { readManifest, readWorkspace } from "./workspace.mjs";

/** The command's app and every workspace package that it depends on. */
export function commandPackages(root) {
  const workspace = readWorkspace(root);
  const reached = new Set(workspace.filter(({ id }) => id === "apps/cli"));
  for (const { manifest } of reached) {
    for (const other of workspace) if (manifest.dependencies?.[other.manifest.name]) reached.add(other);
  }
  return [...reached];
}

/** A sentence for each way in which the root's dependencies have drifted. */
export function checkRootDependencies(root) {
  const listed = readManifest(root).dependencies ?? {};
  const needed = commandPackages(root).flatMap(({ id, manifest }) =>
    Object.entries(manifest.dependencies ?? {})
      .filter(([, version]) => !version.startsWith("workspace:"))
      .map(([name, version]) => ({ id, name, version })),
  );
  return [
    ...needed
      .filter(({ name, version }) => listed[name] !== version)
      .map(({ id, name, version }) => `package.json: dependencies must hold "${name}": "${version}", as ${id} does`),
    ...Object.keys(listed)
      .filter((name) => !needed.some((dependency) => dependency.name === name))
      .map((name) => `package.json: the command does not use the dependency ${name}; remove it`),
  ];
}
