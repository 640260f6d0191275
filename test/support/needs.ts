/** Programs that npm cannot install. A suite that needs one is skipped where it is missing, but never in CI. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, it } from "vitest";

export type Need = "chromium" | "gmsh" | "vtk" | "calculix" | "dolfinx";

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

const PROGRAMS = {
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
  vtk: {
    find: () => pythonWith("vtkmodules"),
    remedy: "VTK (apt-get install python3-vtk9 python3-numpy, or set PYTHON)",
  },
};

/** `describe`, for a suite that needs a program. `body` gets its path: the program, or a Python with the module. */
export function describeNeeding(need: Need, title: string, body: (program: string) => void) {
  const { find, remedy } = PROGRAMS[need];
  const program = find();
  if (program) return void describe(title, () => body(program));

  const message = `"${title}" needs ${remedy}`;
  describe(title, () => {
    if (process.env.CI === "true") {
      it(`finds ${need}`, () => {
        throw new Error(message);
      });
    } else {
      // Straight to stderr, since reporters may hide the console of a skipped file.
      process.stderr.write(`\n*** SKIPPED: ${message} ***\n\n`);
      it.skip(message);
    }
  });
}
