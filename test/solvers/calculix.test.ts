import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { TET } from "../../server/src/fem/cells";
import { writeMesh } from "../../server/src/formats";
import { DECK_CELLS } from "../../server/src/formats/abaqus/types";
import { asSerendipity } from "../../server/src/formats/solvers/serendipity";
import { totalVolume } from "../../server/src/mesh/volumes";
import { curvedSample, KINDS, linearSample, mismatch, textOf } from "../formats/samples";
import { describeNeeding } from "../support/needs";
import { ensureBuilt, rpmeshJson, scratchFolders } from "../support/project";
import { recipe, run } from "./recipes";

const scratch = scratchFolders();
const rowsOf = (text: string, width: number) =>
  text
    .split("\n")
    .map((line) =>
      line
        .trim()
        .split(/[\s,]+/)
        .map(Number),
    )
    .filter((row) => row.length === width && row[0] > 0 && row.every(Number.isFinite));

describeNeeding("calculix", "CalculiX on our meshes", (ccx) => {
  beforeAll(() => ensureBuilt("cli"));
  const solved = (folder: string) => {
    expect(run(folder, ccx, "job")).not.toMatch(/ERROR|WARNING/);
    return readFileSync(join(folder, "job.dat"), "utf8");
  };

  it.each(["tet", "hex"])("gives Lamé's displacement of the manual's pipe in a %s mesh", (element) => {
    const spec = recipe("CalculiX", "rpmesh").replace("grid(tet", `grid(${element}`);
    const folder = scratch({ "pipe.rpmesh": spec, "job.inp": recipe("CalculiX", "inp") });
    expect(rpmeshJson(folder, "build", "pipe.rpmesh").status).toBe(0);
    const errors = rowsOf(solved(folder), 4).map(([, x, y]) => Math.abs(Math.hypot(x, y) / ((1.3e-3 * 4.4) / 3) - 1));
    expect(errors.length).toBeGreaterThan(50);
    expect(Math.max(...errors)).toBeLessThan(3e-3);
  });

  it("numbers the nodes and sides of a prism as our table does", () => {
    const corners = [0, 3].flatMap((z) => [
      [0, 0, z],
      [3, 0, z],
      [0, 3, z],
    ]);
    const middle = (word: string) =>
      [0, 1, 2].map((a) => [...word].reduce((sum, v) => sum + corners[+v][a], 0) / word.length);
    const [edges, sides] = [DECK_CELLS.prism.edges.split(" "), DECK_CELLS.prism.sides.split(" ")];
    const nodes = [...corners, ...edges.map(middle)];
    const deck = `*NODE, NSET=Nall\n${nodes.map((point, i) => [i + 1, ...point].join()).join("\n")}
*ELEMENT, TYPE=C3D15, ELSET=Eall\n1,${nodes.map((_, i) => i + 1).join()}
${sides.map((_, i) => `*SURFACE, NAME=side${i}\n1,S${i + 1}`).join("\n")}
*MATERIAL, NAME=m\n*ELASTIC\n1., 0.\n*SOLID SECTION, ELSET=Eall, MATERIAL=m
*STEP\n*STATIC\n*BOUNDARY\n1,1,3\n2,2,3\n3,3,3\n*CLOAD\n4,3,1.\n*EL FILE\nS
${sides.map((_, i) => `*SECTION PRINT, SURFACE=side${i}, NAME=p${i}\nSOF`).join("\n")}
*END STEP\n`;
    const centres = solved(scratch({ "job.inp": deck })).matchAll(
      /center of gravity and mean normal\s+(\S+) +(\S+) +(\S+)/g,
    );
    expect(
      mismatch(
        Array.from(centres, (match) => match.slice(1).map(Number)),
        sides.map(middle),
      ),
    ).toBeLessThan(1e-5);
  });

  // The elements lie in every orientation, so a wrong number for any side or node would show.
  it.each(KINDS.flatMap((kind) => [1, 2].map((order) => [kind, order] as const)))(
    "finds a uniform stress in a small %s mesh of order %i under pressure from all sides",
    (kind, order) => {
      // A 6-node prism has two points of integration, which are exact only where its ends are translates.
      const plain = order === 1 && (kind === "prism" || kind === "mixed");
      const unit = plain ? linearSample(kind, 3) : curvedSample(kind, [order], 3);
      // At this size the coordinates in full have more characters than CalculiX reads.
      const { mesh } = asSerendipity({ ...unit, nodes: unit.nodes.map((x) => 1e-4 * (x - 1.2)) });
      const text = textOf(writeMesh("m.inp", mesh)[0].bytes);
      const thickness = mesh.dimension === 2 ? "1e-5\n" : "";
      const deck = `*INCLUDE, INPUT=m.inp
*MATERIAL, NAME=m
*ELASTIC
1000., 0.
${["left", "right"].map((name) => `*SOLID SECTION, ELSET=${name}, MATERIAL=m\n${thickness}`).join("")}*STEP
*STATIC
*BOUNDARY
${supports(text, mesh.dimension)}
*DSLOAD
${mesh.faceGroups.map(({ name }) => `${name}, P, 1.`).join("\n")}
*EL PRINT, ELSET=Eall
S, EVOL
*END STEP
`;
      const results = solved(scratch({ "m.inp": text, "job.inp": deck }));
      const stresses = rowsOf(results.replace(/_shell_\d+/g, ""), 8);
      expect(stresses.length).toBeGreaterThanOrEqual(mesh.cells.length);
      // CalculiX integrates curved triangles and tets with too few points to be exact.
      const errors = stresses.flatMap(([, , xx, yy, , xy]) => [xx + 1, yy + 1, xy].map(Math.abs));
      expect(Math.max(...errors)).toBeLessThan(order === 2 && mesh.cells.includes(TET.id) ? 1e-2 : 5e-3);
      const volume = rowsOf(results, 2).reduce((sum, [, each]) => sum + each, 0);
      expect(volume / totalVolume(mesh) / Number(thickness || 1)).toBeCloseTo(1, 4);
    },
  );
});

/** Holds three far nodes just enough to stop any rigid motion. */
function supports(text: string, dimension: number) {
  const nodes = rowsOf(text.slice(0, text.indexOf("*ELEMENT")), 1 + dimension);
  const furthest = (...way: number[]) => {
    const along = ([, ...point]: number[]) => point.reduce((sum, x, a) => sum + x * way[a], 0);
    return nodes.reduce((a, b) => (along(b) > along(a) ? b : a))[0];
  };
  const held = [`${furthest(-1, -1, -1)}, 1, ${dimension}`, `${furthest(1, -1, -1)}, 2, ${dimension}`];
  return [...held, ...(dimension === 3 ? [`${furthest(-1, 1, -1)}, 3, 3`] : [])].join("\n");
}
