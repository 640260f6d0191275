import { beforeAll, expect, it } from "vitest";
import { PRISM } from "../../server/src/fem/cells";
import { readField, readMesh, writeMesh } from "../../server/src/formats";
import type { ImageField } from "../../server/src/mesh/field";
import { describeNeeding } from "../support/needs";
import { fuzz } from "./fuzzing";
import { oracle } from "./oracle";
import { curvedSample, KINDS, mismatch, planeError, positionAt } from "./samples";

interface Cell {
  local: number[][];
  nodes: number[][];
  probe: number[];
}

describeNeeding("vtk", "VTK reading our files", (python) => {
  const meshes = KINDS.map((kind) => curvedSample(kind, [8, 1, 7, 2, 6, 3, 5, 4], kind === "quad" ? 3 : 2));
  const regionGroups = [{ name: "<é> & ]]>" }, { name: "right", tag: 7 }];
  const qualityOf = (orders: Uint8Array) => Array.from(orders, (order) => 1 / order);
  let seen: { cells: Cell[]; data: Record<string, unknown[]> }[];
  beforeAll(() => {
    const files = meshes.flatMap((mesh, i) =>
      writeMesh(
        `${i}.vtu`,
        { ...mesh, regionGroups },
        { quality: qualityOf(mesh.orders), targetQuality: mesh.orders, error: mesh.regions },
      ),
    );
    seen = oracle(python, "vtk_oracle.py").read(files);
  });

  it.each(KINDS)("finds every node of each %s, at its own order from 1 to 8", (kind) => {
    const [mesh, { cells }] = [meshes[KINDS.indexOf(kind)], seen[KINDS.indexOf(kind)]];
    expect(cells.map(({ nodes }) => nodes.length)).toEqual(
      Array.from(mesh.cells, (_, e) => mesh.nodeStart[e + 1] - mesh.nodeStart[e]),
    );
    cells.forEach(({ local, nodes, probe }, e) => {
      const ours = [...local.map((point) => positionAt(mesh, e, point)), positionAt(mesh, e)];
      expect(mismatch(ours, [...nodes, probe])).toBeLessThan(1e-11);
    });
  });

  it("finds the cell data and the names", () => {
    const { orders, regions } = meshes[0];
    expect(seen[0].data).toMatchObject({
      order: [...orders],
      region: Array.from(regions, (region) => [1, 7][region]),
      quality: qualityOf(orders),
      target_quality: [...orders],
      error: [...regions],
      "region: <é> & ]]>": [1],
      "region: right": [7],
      "face group: xmax": [2],
      "face group: interface": [6],
    });
  });
});

describeNeeding("vtk", "reading VTK's files", (python) => {
  let written: { made: Record<string, Cell[]>; files: Map<string, Uint8Array> };
  beforeAll(() => void (written = oracle(python, "vtk_oracle.py").write<Cell[]>()));
  const filesLike = (pattern: RegExp) => [...written.files].filter(([name]) => pattern.test(name));

  it.each([
    ["Lagrange cells of orders 1 to 8", /^lagrange/, 40],
    ["linear and quadratic cells", /^(type|pixel|voxel)/, 16],
    ["cells with a degree for each axis", /^uneven/, 4],
    ["Bézier cells", /^bezier/, 10],
  ])("gives VTK's own shape to %s", (_, pattern, count) => {
    expect(filesLike(pattern)).toHaveLength(count);
    for (const [name, bytes] of filesLike(pattern)) {
      const { mesh } = readMesh(name, bytes);
      const [{ local, nodes, probe }] = written.made[name.slice(0, -4)];
      expect(mismatch([positionAt(mesh, 0)], [probe]), name).toBeLessThan(1e-11);
      if (mesh.cells[0] !== PRISM.id) expect(planeError(readField(name, bytes)), name).toBeLessThan(1e-11);
      // A Bézier cell's points are not on it.
      const ours = local.map((point) => positionAt(mesh, 0, point));
      if (!name.startsWith("bezier")) expect(mismatch(ours, nodes), name).toBeLessThan(1e-11);
    }
  });

  it("reads a grid in every encoding", () => {
    expect(filesLike(/^encoded/)).toHaveLength(36);
    for (const [name, bytes] of filesLike(/^encoded/)) {
      const { mesh } = readMesh(name, bytes);
      // Legacy text has 11 digits.
      expect(mismatch([positionAt(mesh, 0)], [written.made.encoded[0].probe]), name).toBeLessThan(1e-9);
      expect(mesh.regionGroups).toEqual([{ name: "region_5", tag: 5 }]);
      expect(() => readField(name, bytes, { name: "" })).toThrow('fields are "level set", "material".');
      expect(planeError(readField(name, bytes, { name: "level set" })), name).toBeLessThan(1e-9);
    }
  });

  it("reads an image in every encoding, at its points and in its voxels", () => {
    expect(filesLike(/^image/)).toHaveLength(36);
    const steps = [
      [0.5, 0, 0],
      [0, 0.25, 0],
      [0, 0, 2],
    ];
    for (const [name, bytes] of filesLike(/^image/)) {
      const points = readField(name, bytes, { name: "level set" }) as ImageField;
      expect(points).toMatchObject({ dimension: 3, counts: [5, 4, 3], origin: [2, 2, 1], steps, centred: false });
      const expected = points.values.map(
        (_, i) => 10 + 0.5 * (i % 5) + 0.5 * (Math.floor(i / 5) % 4) + 8 * Math.floor(i / 20),
      );
      expect(points.values).toEqual(expected);
      const voxels = readField(name, bytes, { name: "index" });
      expect(voxels).toMatchObject({ counts: [4, 3, 2], origin: [2.25, 2.125, 2], steps, centred: true });
      expect([...voxels.values]).toEqual([...Array(24).keys()]);
    }
  });

  it("names a compressor that it lacks", () => {
    expect(() => readMesh("a.vtu", written.files.get("lz4.vtu")!)).toThrow(/vtkLZ4DataCompressor.*ZLib/);
  });

  it("never takes damaged compressed data for good", () => {
    const bytes = written.files.get("image-201321.vti")!;
    const { values } = readField("a.vti", bytes, { name: "level set" });
    const start = Buffer.from(bytes).indexOf("_", Buffer.from(bytes).indexOf("<AppendedData"));
    let refused = 0;
    for (let at = start + 20; at < start + 100; at++) {
      const damaged = Uint8Array.from(bytes, (byte, i) => (i === at ? byte ^ 16 : byte));
      try {
        expect(readField("a.vti", damaged, { name: "level set" }).values).toEqual(values);
      } catch (error) {
        expect(String(error)).toMatch(/a\.vti, byte \d+: the compressed data/);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(70);
  });

  it.each(["000321.vtu", "101641.vtu", "200320.vtu", "211321.vtu", "142.vtk", "151.vtk", "242.vtk", "251.vtk"])(
    "survives damage to a grid and an image (%s)",
    (encoding) => {
      const [grid, image] = [`encoded-${encoding}`, `image-${encoding.replace("vtu", "vti")}`];
      fuzz(written.files.get(grid)!, (bytes) => readMesh(grid, bytes), 150);
      fuzz(written.files.get(image)!, (bytes) => readField(image, bytes, { name: "level set" }), 150);
    },
  );
});
