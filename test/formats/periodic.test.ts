import { describe, expect, it } from "vitest";
import { readMesh, writeMesh, writtenGroups } from "../../server/src/formats";
import { SOLVERS } from "../../server/src/formats/solvers/profiles";
import { resample } from "../../server/src/mesh/builder";
import type { Mesh } from "../../server/src/mesh/mesh";
import { Space } from "../../server/src/mesh/space";
import { along } from "../../server/src/numerics/vectors";
import { convertedFor } from "../../server/src/pipeline/solverMesh";
import { describeNeeding } from "../support/needs";
import { fuzz } from "./fuzzing";
import { msh } from "./handmade";
import { oracle } from "./oracle";
import { bytesOf, faceCounts, type Kind, linearSample, mismatch, ONE_CELL_KINDS, textOf } from "./samples";

const CELLS = 3;

/** The unit cell, with wavy sides that repeat along every axis. With `oneGroup`, all of them are "surface". */
function periodicSample(kind: Kind, order: number, oneGroup = false): Mesh {
  const linear = linearSample(kind, CELLS);
  const d = linear.dimension;
  const space = new Space(
    resample(
      linear,
      linear.orders.map(() => order),
    ),
  );
  const straight = space.positions();
  const mesh = space.meshAt(
    straight.map((x, i) => x + 0.02 * Math.sin(2 * Math.PI * straight[i - (i % d) + ((i + 1) % d)] + 1)),
  );
  const periods = Array.from({ length: d }, (_, axis) => along(axis, 1));
  if (!oneGroup) return { ...mesh, periods };
  return {
    ...mesh,
    periods,
    faces: mesh.faces.map((face) => ({ ...face, group: 0 })),
    faceGroups: [{ name: "surface" }],
  };
}

const FORMS = ([4.1, 2.2] as const).flatMap((mshVersion) =>
  [false, true].map((mshBinary) => ({ mshVersion, mshBinary })),
);

describeNeeding("gmsh", "Gmsh reading a periodic cell", (python) => {
  interface Link {
    groups: string[];
    affine: number[];
    pairs: number[][][];
  }

  it.each(ONE_CELL_KINDS)("pairs every node on the sides of a %s mesh, in one group or in several", (kind) => {
    const order = 3;
    const meshes = [false, true].map((oneGroup) => periodicSample(kind, order, oneGroup));
    const files = meshes.flatMap((mesh, i) => FORMS.flatMap((form, k) => writeMesh(`${i}-${k}.msh`, mesh, form)));
    const { dimension } = meshes[0];
    oracle(python, "gmsh_oracle.py")
      .read<{ links: Link[] }>(files)
      .forEach(({ links }, file) => {
        expect(links).toHaveLength(dimension);
        links.forEach(({ groups, affine, pairs }, axis) => {
          expect(groups).toEqual([file < FORMS.length ? `${"xyz"[axis]}max` : "surface"]);
          expect([affine[3], affine[7], affine[11]]).toEqual(along(axis, 1));
          expect(pairs).toHaveLength((CELLS * order + 1) ** (dimension - 1));
          const moved = pairs.map(([, master]) => master.map((x, a) => x + Number(a === axis)));
          expect(
            mismatch(
              pairs.map(([copy]) => copy),
              moved,
            ),
          ).toBeLessThan(1e-14);
        });
      });
  });
});

describe("the periods", () => {
  it.each([
    ...FORMS.map((form) => ["a.msh", form] as const),
    ...["a.mesh", "a.vtu", "a.inp"].map((path) => [path, {}] as const),
  ])("come back from %s %j, with the groups", (path, form) => {
    for (const original of [periodicSample("triangle", 2), periodicSample("tet", 2, true)]) {
      const { mesh, findings } = readMesh(path, writeMesh(path, original, form)[0].bytes);
      expect([mesh.periods, findings]).toEqual([original.periods, []]);
      expect(faceCounts(mesh)).toMatchObject(faceCounts(original));
    }
  });

  it("survive a change of order and of shape for a solver", () => {
    const [flat, curved] = [periodicSample("hex", 1), periodicSample("hex", 2)];
    const raised = {
      ...resample(
        flat,
        flat.orders.map(() => 3),
      ),
      periods: flat.periods,
    };
    for (const mesh of [raised, { ...curved, nodes: curved.nodes.map((x) => x + 0.01 * Math.sin(2 * Math.PI * x)) }]) {
      expect(convertedFor([SOLVERS.abaqus], { mesh, findings: [] }).mesh.periods).toEqual(flat.periods);
    }
  });

  const square = (section: string) =>
    readMesh(
      "a.msh",
      msh(["0 0 0", "2 0 0", "2 1 0", "0 1 0"], ["3 1 1 1 2 3 4"], `$Periodic\n${section}\n$EndPeriodic\n`),
    );

  it("follow from the nodes where a .msh has no matrix", () => {
    expect(square("1\n1 2 4\n3\n77 78\n2 1\n3 4").mesh.periods).toEqual([[2, 0, 0]]);
  });

  it("are left out with a warning where they pair nothing", () => {
    const { mesh, findings } = square("1\n1 2 4\nAffine 1 0 0 3 0 1 0 0 0 0 1 0 0 0 0 1\n0");
    expect([mesh.periods, findings]).toMatchObject([
      undefined,
      [{ message: expect.stringMatching(/\[3, 0\] pairs no facets/) }],
    ]);
  });

  it.each(["a.msh", "a.mesh", "a.vtu"])("survive damage to %s", (path) => {
    const text = textOf(writeMesh(path, periodicSample("quad", 1))[0].bytes);
    fuzz(bytesOf(text), (damaged) => writeMesh(path, readMesh(path, damaged).mesh));
  });
});

describe("for PyFR", () => {
  const groupsOf = (mesh: Mesh) =>
    writtenGroups({ ...mesh, regions: mesh.regions.map(() => 0) }, [SOLVERS.pyfr]).faces.map(
      ({ name, members }) => `${name} ${members.length}`,
    );

  it("the paired sides get the names that it joins", () => {
    const mesh = periodicSample("quad", 1, true);
    expect(groupsOf({ ...mesh, periods: [[0, 1, 0]] })).toEqual(["surface 6", "periodic_1_l 3", "periodic_1_r 3"]);
  });

  it("sides that have such names keep them", () => {
    const mesh = periodicSample("quad", 1);
    const faceGroups = ["xmin", "xmax", "periodic_1_l", "periodic_1_r"].map((name) => ({ name }));
    expect(groupsOf({ ...mesh, faceGroups })).toEqual([
      "periodic_1_l 3",
      "periodic_1_r 3",
      "periodic_2_l 3",
      "periodic_2_r 3",
    ]);
  });
});
