/** The programs that tests need and npm does not install: how to find each, and what to do where it is missing. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export type Need = "chromium" | "gmsh" | "vtk" | "calculix" | "dolfinx" | "node24";

/** Where `.ci/run` puts the Node that code-server runs on. */
const INSTALLED_NODE = join(__dirname, "../../.vscode-test/node/bin/node");

function onPath(...names: string[]) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).filter((p) => existsSync(p));
}

function pythonWith(module: string) {
  const probe = `import importlib.util as u, sys; sys.exit(not (u.find_spec("${module}") and u.find_spec("numpy")))`;
  // A distribution's packages serve its own Python, which a version manager may hide.
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["/usr/bin/python3", ...onPath("python3", "python")];
  return candidates.find((python) => spawnSync(python, ["-c", probe]).status === 0);
}

function nodeOfVersion(major: number) {
  const candidates = process.env.EDITOR_NODE ? [process.env.EDITOR_NODE] : [INSTALLED_NODE, ...onPath("node")];
  return candidates.find((node) =>
    spawnSync(node, ["--version"], { encoding: "utf8" }).stdout?.startsWith(`v${major}.`),
  );
}

export const PROGRAMS = {
  calculix: { find: () => onPath("ccx")[0], remedy: "CalculiX (apt-get install calculix-ccx)" },
  dolfinx: {
    find: () => pythonWith("dolfinx"),
    remedy: "DOLFINx (apt-get install python3-dolfinx python3-gmsh g++, or set PYTHON)",
  },
  chromium: {
    find: () => process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome")[0],
    remedy: "Chromium (apt-get install chromium, or set CHROMIUM)",
  },
  gmsh: { find: () => pythonWith("gmsh"), remedy: "Gmsh (apt-get install python3-gmsh python3-numpy, or set PYTHON)" },
  node24: {
    find: () => nodeOfVersion(24),
    remedy: "Node 24 (micromamba create -p ./.vscode-test/node -c conda-forge nodejs=24, or set EDITOR_NODE)",
  },
  vtk: {
    find: () => pythonWith("vtkmodules"),
    remedy: "VTK (apt-get install python3-vtk9 python3-numpy, or set PYTHON)",
  },
};
