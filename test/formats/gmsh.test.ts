import { beforeAll, expect, it } from "vitest";
import { PRISM } from "../../server/src/fem/cells";
import { readField, readMesh, writeMesh } from "../../server/src/formats";
import { faceCell } from "../../server/src/formats/groups";
import { facetCoordinates } from "../../server/src/mesh/builder";
import type { MeshField } from "../../server/src/mesh/field";
import { cellOf, highestOrder } from "../../server/src/mesh/mesh";
import { invalidElements } from "../../server/src/verify/validity";
import { describeNeeding } from "../support/needs";
import { fuzz } from "./fuzzing";
import { oracle } from "./oracle";
import {
  curvedSample,
  faceCounts,
  FIELD_KINDS,
  type Kind,
  mismatch,
  ONE_CELL_KINDS,
  planeError,
  positionAt,
  valueAt,
} from "./samples";

interface Block {
  corners: number;
  groups: [number, string][];
  labels: number[];
  local: number[][];
  elements: number[][][];
}

const FORMS = ([4.1, 2.2] as const).flatMap((mshVersion) =>
  [false, true].map((mshBinary) => ({ mshVersion, mshBinary })),
);
const ORDERS = [1, 2, 3, 4, 5, 6, 7, 8];
const CASES = ONE_CELL_KINDS.flatMap((kind) => ORDERS.map((order): [Kind, number] => [kind, order]));
const OUR_CASES = [...CASES, ...ORDERS.slice(0, 4).map((order): [Kind, number] => ["mixed", order])];

describeNeeding("gmsh", "Gmsh reading our files", (python) => {
  const meshes = OUR_CASES.map(([kind, order]) =>
    curvedSample(
      kind,
      [order, Math.max(1, order - 2), order],
      kind === "tet" || (["hex", "prism"].includes(kind) && order > 4) ? 1 : 2,
    ),
  );
  const named = {
    ...curvedSample("quad", [2]),
    regionGroups: [{ name: 'é "a"\n$End' }, { name: "ü".repeat(300), tag: 1 }],
  };
  let seen: { cells: Block[]; faces: Block[]; orders: Record<number, number> }[];
  beforeAll(() => {
    const files = [...meshes, named].flatMap((mesh, i) =>
      FORMS.flatMap((options, form) => writeMesh(`${i}-${form}.msh`, mesh, options)),
    );
    seen = oracle(python, "gmsh_oracle.py").read(files);
  });

  it.each(OUR_CASES)("finds every node, group and order of a %s mesh of order %i", (kind, order) => {
    const index = OUR_CASES.findIndex((other) => other[0] === kind && other[1] === order);
    const mesh = meshes[index];
    for (const { cells, faces, orders } of seen.slice(FORMS.length * index, FORMS.length * (index + 1))) {
      expect(cells.flatMap(({ labels }) => labels)).toHaveLength(mesh.cells.length);
      for (const { corners, groups, labels, local, elements } of cells) {
        const region = mesh.regionGroups.findIndex(({ name }) => name === groups[0][1]);
        expect(groups).toEqual([[[1, 7][region], ["left", "right"][region]]]);
        const own = [...mesh.cells.keys()].filter(
          (e) => mesh.regions[e] === region && cellOf(mesh, e).vertices.length === corners,
        );
        const expected = own.flatMap((e) => local.map((point) => positionAt(mesh, e, point)));
        expect(mismatch(expected, elements.flat())).toBeLessThan(1e-12);
        if (highestOrder(mesh) > 2 && mesh.cells.includes(PRISM.id)) expect(orders).toBeNull();
        else expect(labels.map((label) => orders[label])).toEqual(own.map((e) => mesh.orders[e]));
      }
      const outer = faces.filter(({ groups }) => groups[0][1] !== "interface");
      expect(outer.flatMap(({ labels }) => labels)).toHaveLength(mesh.faces.length);
      for (const { corners, groups, local, elements } of outer) {
        const group = groups[0][0] - 1;
        expect(groups).toEqual([[group + 1, mesh.faceGroups[group].name]]);
        const expected = mesh.faces
          .filter((face) => face.group === group && faceCell(mesh, face).vertices.length === corners)
          .flatMap(({ element: e, facet }) =>
            local.map((at) =>
              valueAt(cellOf(mesh, e).facetCells[facet], mesh.orders[e], facetCoordinates(mesh, e, facet), at),
            ),
          );
        expect(mismatch(expected, elements.flat())).toBeLessThan(1e-12);
      }
    }
  });

  it("takes any name as one name", () => {
    for (const { cells } of seen.slice(-FORMS.length)) {
      expect(cells.flatMap(({ groups }) => groups)).toEqual([
        [2, "é 'a' $End"],
        [1, "ü".repeat(58)],
      ]);
    }
  });
});

describeNeeding("gmsh", "reading Gmsh's files", (python) => {
  let written: { made: Record<string, Block[]>; files: Map<string, Uint8Array> };
  beforeAll(() => void (written = oracle(python, "gmsh_oracle.py").write<Block[]>()));
  const read = (name: string) => readMesh(name, written.files.get(name)!);
  const checkNodes = (name: string) => {
    const { mesh, findings } = read(name);
    const [{ local, elements }] = written.made[name];
    const ours = elements.flatMap((_, e) => local.map((point) => positionAt(mesh, e, point)));
    expect(mismatch(ours, elements.flat())).toBeLessThan(1e-11);
    expect(findings).toEqual([]);
    return mesh;
  };

  it.each(CASES)("puts the nodes of a %s of order %i where Gmsh has them", (kind, order) => {
    const mesh = checkNodes(`${kind}-${order}.msh`);
    expect(new Set(mesh.orders)).toEqual(new Set([order]));
    expect(mesh.regionGroups).toEqual([{ name: "body", tag: 12 }]);
    expect(mesh.faceGroups).toEqual([{ name: "côté gauche", tag: 40 }]);
    expect(mesh.faces).toHaveLength(kind === "tet" ? 2 : 1);
  });

  it.each(CASES.filter(([, order]) => [2, 3, 6].includes(order)))(
    "completes a serendipity %s of order %i",
    (kind, order) => {
      const [mesh, complete] = [checkNodes(`${kind}-${order}-incomplete.msh`), read(`${kind}-${order}.msh`).mesh];
      const [ours, theirs] = [mesh, complete].map((own) => Array.from(own.cells, (_, e) => positionAt(own, e)));
      expect(mismatch(ours, theirs)).toBeLessThan(1e-9);
    },
  );

  it.each(FIELD_KINDS)("reads the fields on a %s mesh", (kind) => {
    const bytes = written.files.get(`${kind}-fields.msh`)!;
    expect(() => readField("a.msh", bytes)).toThrow('fields are "at nodes", "index", "broken up".');
    for (const name of ["at nodes", "broken up"])
      expect(planeError(readField("a.msh", bytes, { name }))).toBeLessThan(1e-10);
    const { values, orders, mesh } = readField("a.msh", bytes, { name: "index" }) as MeshField;
    expect([...values]).toEqual([...mesh.cells.keys()]);
    expect(new Set(orders)).toEqual(new Set([0]));
    expect(() => readField("a.msh", bytes, { name: "vector" })).toThrow(/"vector" has 3 components/);
  });

  it.each(["2.2-0", "2.2-1", "4.1-0", "4.1-1"])("reads a partitioned mesh in two groups once (%s)", (encoding) => {
    const { mesh, findings } = read(`partitioned-${encoding}.msh`);
    expect(mesh.cells).toHaveLength(32);
    expect(invalidElements(mesh)).toEqual([]);
    expect(faceCounts(mesh)).toEqual({ "côté gauche": 4 });
    expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/more than one physical group/)]);
  });

  it.each(["2.2-0", "4.1-0", "4.1-1"])(
    "keeps the entities, not the partitions, of a mesh with no groups (%s)",
    (encoding) => {
      const { mesh } = read(`ungrouped-${encoding}.msh`);
      expect([mesh.cells.length, mesh.regionGroups.length]).toEqual([32, 1]);
      expect(Object.values(faceCounts(mesh))).toEqual([4, 4, 4, 4]);
    },
  );

  it.each(["2.2-0", "2.2-1", "4.1-0", "4.1-1"])("keeps a periodic translation, and no rotation (%s)", (encoding) => {
    const [shifted, turned] = [read(`shifted-${encoding}.msh`), read(`turned-${encoding}.msh`)];
    expect([shifted.mesh.periods, shifted.findings]).toEqual([[[1, 0, 0]], []]);
    expect([turned.mesh.periods, turned.findings]).toMatchObject([undefined, [{ code: "file-part-ignored" }]]);
  });

  it.each(["triangle-1.msh", "shifted-4.1-1.msh", "quad-3.msh", "tet-2-incomplete.msh", "partitioned-4.1-1.msh"])(
    "survives damage to %s",
    (name) => {
      fuzz(written.files.get(name)!, (bytes) => readMesh(name, bytes));
    },
  );

  it.each(["triangle-fields.msh", "quad-fields.msh"])("survives damage to the fields of %s", (name) => {
    fuzz(written.files.get(name)!, (bytes) => readField(name, bytes, { name: "broken up" }));
  });

  it("gives the byte at which a binary file is cut off", () => {
    const bytes = written.files.get("hex-3.msh")!;
    expect(() => readMesh("a.msh", bytes.subarray(0, -100))).toThrow(
      `a.msh, byte ${bytes.length - 100}: the file is cut off`,
    );
  });
});
