import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { describeNeeding } from "../support/needs";
import { ensureBuilt, rpmeshJson, scratchFolders } from "../support/project";
import { recipe, run } from "./recipes";

const scratch = scratchFolders();
const lastNumbers = (text: string) => text.trim().split("\n").at(-1)!.split(" ").map(Number);

describeNeeding("dolfinx", "DOLFINx on our meshes", (python) => {
  beforeAll(() => ensureBuilt("cli"));

  it("measures the manual's disc", () => {
    const folder = scratch({ "disc.rpmesh": recipe("DOLFINx", "rpmesh"), "measure.py": recipe("DOLFINx", "python") });
    expect(rpmeshJson(folder, "build", "disc.rpmesh").status).toBe(0);
    const measured = lastNumbers(run(folder, python, "measure.py"));
    expect(measured).toEqual([expect.closeTo(Math.PI, 5), expect.closeTo(2 * Math.PI, 5)]);
  });

  it.each([
    ["circle", "quad", 1e-7, []],
    ["sphere", "tet", 1e-4, ["--binary"]],
    ["sphere", "hex", 1e-3, []],
  ])("solves Poisson's equation in a %s's %s mesh", (shape, element, tolerance, options) => {
    const spec = `geometry = ${shape}(radius = 1)\nmesh = grid(${element}, size = 0.3)\nadapt { tolerance = ${tolerance} }`;
    const folder = scratch({ "m.rpmesh": spec });
    const { status, report } = rpmeshJson(
      folder,
      "build",
      "m.rpmesh",
      "--solver",
      "dolfinx",
      "-o",
      "m.msh",
      ...options,
    );
    expect(status).toBe(0);
    const [error, nodes] = lastNumbers(run(folder, python, join(__dirname, "poisson.py"), "m.msh"));
    expect(error).toBeLessThan(2e-3);
    expect(report.dimension * nodes).toBe(report.dofs_written);
  });
});
