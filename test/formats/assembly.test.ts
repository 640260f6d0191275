import { describe, expect, it } from "vitest";
import { readField, readMesh, writeMesh } from "../../server/src/formats";
import { mirrored } from "../../server/src/formats/assembly/winding";
import { facetCoordinates, MeshBuilder } from "../../server/src/mesh/builder";
import type { MeshField } from "../../server/src/mesh/field";
import { cellOf, elementNodes, type Mesh } from "../../server/src/mesh/mesh";
import { numberNodes } from "../../server/src/mesh/numbering";
import { totalVolume } from "../../server/src/mesh/volumes";
import { invalidElements } from "../../server/src/verify/validity";
import { msh, nodeData, refusal, vtu } from "./handmade";
import { bytesOf, curvedSample, faceCounts, KINDS, planeError, textOf } from "./samples";

const read = (bytes: Uint8Array) => readMesh("a", bytes);
const through = (mesh: Mesh) => read(writeMesh("a.vtu", mesh)[0].bytes);
const messages = ({ findings }: ReturnType<typeof read>) => findings.map(({ message }) => message).join("\n");

/** Two unit squares side by side: 1 2 3 below, 4 5 6 above. */
const STRIP = ["0 0 0", "1 0 0", "2 0 0", "0 1 0", "1 1 0", "2 1 0"];

/** A cube in five tets, in a lattice of `side` nodes along each axis. `first` is the label of its lowest corner. */
function fiveTets(region: number, first: number, side: number) {
  const label = (corner: number) => first + (corner & 1) + side * ((corner >> 1) & 1) + side * side * (corner >> 2);
  return ["0124", "3217", "5471", "6742", "1247"].map(
    (tet) => `4 ${region} 1 ${[...tet].map((v) => label(+v)).join(" ")}`,
  );
}

describe("winding", () => {
  it.each(["triangle", "quad"] as const)("turns a clockwise %s mesh round, faces included", (kind) => {
    const original = curvedSample(kind, [3, 2]);
    const result = through({ ...original, nodes: original.nodes.map((x, i) => (i % 2 ? -x : x)) });
    const { mesh } = result;
    expect(messages(result)).toMatch(/wound clockwise/);
    expect(invalidElements(mesh)).toEqual([]);
    expect(totalVolume(mesh)).toBeCloseTo(totalVolume(original), 13);
    const left = mesh.faces.filter(({ group }) => mesh.faceGroups[group].name === "xmin");
    const xs = left.flatMap(({ element, facet }) => [
      ...facetCoordinates(mesh, element, facet).filter((_, i) => i % 2 === 0),
    ]);
    expect(Math.max(...xs)).toBeLessThan(0.06);
  });

  it("turns one surface of two, and a field with it", () => {
    const bytes = msh(STRIP, ["3 1 1 1 2 5 4", "3 1 2 2 5 6 3"], nodeData("f", [0, 1, 2, 2, 3, 4]));
    expect(messages(read(bytes))).toMatch(/^1 of 2 elements/);
    expect(totalVolume(read(bytes).mesh)).toBeCloseTo(2, 14);
    expect(planeError(readField("a", bytes))).toBeLessThan(1e-14);
  });

  it("leaves a reversed element within a surface inverted", () => {
    const { mesh } = read(msh(STRIP, ["3 1 1 1 2 5 4", "2 1 1 2 3 6", "2 1 1 2 5 6"]));
    expect(invalidElements(mesh)).toEqual([2]);
  });

  it("leaves a folded element inverted, even as a surface of its own", () => {
    const { mesh } = read(msh(["0 0 0", "1 0 0", "0 1 0", "0.3 0.3 0"], ["2 1 1 1 2 3", "2 2 2 2 4 3"]));
    expect(invalidElements(mesh)).toEqual([1]);
  });

  it.each([
    ["every third", (e: number) => e % 3 === 0],
    ["all but one", (e: number) => e !== 5],
    ["every", () => true],
  ])("turns %s tet round that is wound inside out, faces included", (_, chosen) => {
    const original = curvedSample("tet", [3, 1, 2]);
    const turned = original.cells.map((_, e) => Number(chosen(e)));
    const result = through(mirrored(original, turned));
    expect(messages(result)).toMatch(RegExp(`^${turned.reduce((a, b) => a + b)} of 48 tets were wound inside out`));
    expect(result.mesh).toEqual({ ...through(original).mesh, nodes: expect.anything(), faces: expect.anything() });
    expect(totalVolume(result.mesh)).toBeCloseTo(totalVolume(original), 13);
    const sides = ({ faces }: Mesh) => faces.map(({ element, facet, group }) => `${element} ${facet} ${group}`);
    expect(sides(result.mesh)).toEqual(sides(through(original).mesh));
  });

  it("leaves a folded tet inverted, however it is wound", () => {
    const points = ["0 0 0", "1 0 0", "0 1 0", "0 0 1", "0.2 0.2 0.2"];
    for (const first of ["1 2 3 4", "1 3 2 4"]) {
      expect(invalidElements(read(msh(points, [`4 1 1 ${first}`, "4 1 1 2 3 4 5"])).mesh)).toEqual([1]);
    }
  });
});

describe("prisms", () => {
  const corners = ["0 0 0", "1 0 0", "0 1 0", "0 0 1", "1 0 1", "0 1 1"];

  it("are turned round where they are inside out, as are the tets on them", () => {
    const result = read(msh([...corners, "0 0 2"], ["6 1 1 1 3 2 4 6 5", "4 1 1 4 5 6 7"]));
    expect(messages(result)).toMatch(/1 of 2 elements were wound inside out/);
    expect([invalidElements(result.mesh), totalVolume(result.mesh)]).toEqual([[], expect.closeTo(2 / 3, 14)]);
  });

  it("are read without a note from VTK's linear wedge, which is wound the other way", () => {
    const points = corners.join(" ").split(" ").map(Number);
    const { mesh, findings } = readMesh("a.vtu", vtu({ points, cells: [[0, 2, 1, 3, 5, 4]], type: 13 }));
    expect([findings, totalVolume(mesh)]).toEqual([[], expect.closeTo(0.5, 14)]);
  });

  it("cannot meet two tets with one quadrilateral, even a warped one", () => {
    const points = [...corners.with(4, "1 0.1 1"), "0.5 -1 0.5"];
    expect(refusal(() => read(msh(points, ["6 1 1 1 2 3 4 5 6", "4 1 1 1 2 5 7", "4 1 1 1 5 4 7"])))).toMatch(
      /^nonconforming-mesh: .*two triangles meet a quadrilateral.*pyramid/,
    );
  });
});

describe("welding", () => {
  it.each(KINDS)("joins an exploded %s mesh whose numbers were rounded", (kind) => {
    const original = curvedSample(kind, [2, 3], 3);
    const builder = new MeshBuilder(original.dimension);
    original.orders.forEach((order, e) => {
      const cell = cellOf(original, e);
      const nodes = elementNodes(original, e).map((x) => x + 1e-12 * Math.sin(e));
      const vertices = cell.vertices.map((_, v) => 8 * e + v);
      builder.add(cell, order, vertices, nodes, 0);
    });
    const result = through(builder.build([{ name: "a" }], []));
    expect(messages(result)).toMatch(/welded/);
    expect(numberNodes(result.mesh).trueCount).toBe(numberNodes(original).trueCount);
    expect(totalVolume(result.mesh)).toBeCloseTo(totalVolume(original), 10);
  });

  it("joins the pieces of a .vtu", () => {
    const piece = (x: number) => ({
      points: [x, 0, 0, x + 1, 0, 0, x + 1, 1, 0, x, 1, 0],
      cells: [[0, 1, 2, 3]],
      type: 9,
      data: `<PointData><DataArray type="Float32" Name="a &amp; b">${[x, x + 1, x + 3, x + 2].join(" ")}</DataArray></PointData>`,
    });
    expect(read(vtu(piece(0), piece(1))).mesh.vertexCount).toBe(6);
    expect(planeError(readField("a", vtu(piece(0), piece(1)), { name: "a & b" }))).toBeLessThan(1e-14);
    expect(read(vtu(piece(0), piece(1.001))).mesh.vertexCount).toBe(8);
  });

  it("keeps a slit open, and says so", () => {
    const points = ["0 0 0", "1 0 0", "0 1 0", "-1 0 0", "0 -1 0", "1 0 0"];
    const result = read(msh(points, ["2 1 1 1 2 3", "2 1 1 1 3 4", "2 1 1 1 4 5", "2 1 1 1 5 6"]));
    expect(result.mesh.vertexCount).toBe(6);
    expect(result.findings.map(({ code }) => code)).toEqual(["mesh-crack"]);
  });
});

describe("conformity", () => {
  const points = [...STRIP, "1 0.333333 0", "2 0.333333 0"];
  const hanging = msh(
    points,
    ["3 1 1 1 2 5 4", "3 1 1 2 3 8 7", "3 1 1 7 8 6 5"],
    nodeData("f", [1, 2, 3, 4, 5, 6, 7, 8]),
  );

  it("refuses hanging nodes in a mesh, but not under a field", () => {
    expect(refusal(() => read(hanging))).toMatch(/^nonconforming-mesh: a, near \[1, 0\.\d+\]: .*hanging nodes/);
    expect((readField("a", hanging) as MeshField).mesh.cells).toHaveLength(3);
  });

  it("finds a hanging node on a curved edge", () => {
    const curve = (t: number) => `${t} ${0.4 * t * (1 - t)} 0`;
    const above = ["0 0 0", "1 0 0", "0.5 1 0", curve(0.5), "0.75 0.5 0", "0.25 0.5 0"];
    const below = ["0.5 -1 0", curve(0.25), curve(0.75), "0.25 -0.5 0", "0.5 -0.5 0", "0.75 -0.5 0"];
    const bytes = msh([...above, ...below], ["9 1 1 1 2 3 4 5 6", "9 1 1 1 7 4 10 11 8", "9 1 1 4 7 2 11 12 9"]);
    expect(refusal(() => read(bytes))).toMatch(/hanging nodes/);
  });

  it("joins two cubes whose tets cut the square between them along different diagonals", () => {
    const corners = [0, 1].flatMap((x) =>
      [0, 1, 2, 3, 4, 5, 6, 7].map((v) => `${x + (v & 1)} ${(v >> 1) & 1} ${v >> 2}`),
    );
    const tets = [0, 1].flatMap((cube) => fiveTets(cube + 1, 1 + 8 * cube, 2));
    const result = read(msh(corners, ["2 3 1 2 4 8", "2 4 1 2 3 4", ...tets]));
    const { mesh } = result;
    expect(messages(result)).toMatch(/At one place the two sides of a seam had unlike diagonals/);
    expect([totalVolume(mesh), invalidElements(mesh), mesh.vertexCount]).toEqual([expect.closeTo(2, 14), [], 13]);
    expect(faceCounts(mesh)).toEqual({ boundary_3: 2, boundary_4: 1 });
    expect(faceCounts(through(mesh).mesh)).toEqual({ boundary_3: 2, boundary_4: 1, boundary: 19, interface: 2 });
  });

  it("joins seams on all sides of a cube at once", () => {
    const side = 4;
    const corners = Array.from({ length: side ** 3 }, (_, v) => `${v % side} ${(v >> 2) % side} ${v >> 4}`);
    const origins = [...corners.keys()].filter((v) => !corners[v].includes("3"));
    const { mesh } = read(
      msh(
        corners,
        origins.flatMap((v) => fiveTets(1, v + 1, side)),
      ),
    );
    expect([totalVolume(mesh), invalidElements(mesh)]).toEqual([expect.closeTo(27, 12), []]);
    expect(faceCounts(through(mesh).mesh)).toEqual({ boundary: 6 * 9 * 2 });
  });

  it("does not call a seam that it cannot join hanging nodes", () => {
    const corners = ["0 0 0", "2 0 0", "3 1 0", "1 3 0", "-1 1 0", "1 1 1", "1 1 -1"];
    const tets = ["1 2 3 6", "1 3 4 6", "1 4 5 6", "2 4 3 7", "2 5 4 7", "2 1 5 7"].map((tet) => `4 1 1 ${tet}`);
    const message = refusal(() => read(msh(corners, tets)));
    expect(message).toMatch(/^nonconforming-mesh: a, near .*seam.*diagonal/);
    expect(message).not.toMatch(/hanging/);
  });

  it("refuses a curved edge beside a straight one", () => {
    const nodes = ["0 0 0", "1 0 0", "0 1 0", "0.5 0 0", "0.6 0.6 0", "0 0.5 0", "1 1 0"];
    expect(refusal(() => read(msh(nodes, ["9 1 1 1 2 3 4 5 6", "2 1 1 2 7 3"])))).toMatch(/different shapes/);
  });

  it("refuses elements that overlap or have collapsed", () => {
    expect(refusal(() => read(msh(STRIP, ["2 1 1 1 2 4", "2 1 1 1 2 5"])))).toMatch(/elements overlap/);
    expect(refusal(() => read(msh(STRIP, ["3 1 1 1 2 4 4"])))).toMatch(/one vertex twice/);
  });
});

describe("dimension and groups", () => {
  it("reads a plane at any height as 2D, and no other", () => {
    const lifted = read(msh(["0 0 5", "1 0 5", "0 1 5"], ["2 1 1 1 2 3"]));
    expect([lifted.mesh.dimension, totalVolume(lifted.mesh)]).toEqual([2, expect.closeTo(0.5, 14)]);
    expect(messages(lifted)).toMatch(/z = 5/);
    expect(refusal(() => read(msh(["0 0 0", "1 0 0", "0 1 0.01"], ["2 1 1 1 2 3"])))).toMatch(/surface mesh/);
  });

  it("names groups that have no name, and reports faces that fit nowhere", () => {
    const result = read(
      msh(STRIP, ["1 4 1 1 4", "1 9 2 2 5", "1 4 3 1 6", "1 0 4 3 6", "3 0 1 1 2 5 4", "3 8 2 2 3 6 5"]),
    );
    expect(result.mesh.regionGroups).toEqual([{ name: "domain" }, { name: "region_8", tag: 8 }]);
    expect(faceCounts(result.mesh)).toEqual({ boundary_4: 1, interface_9: 1 });
    expect(messages(result)).toMatch(/^1 face elements are not facets/);
  });

  it("drops all the face groups of a .vtu whose points were renumbered, though some still fit", () => {
    const stored = (faces: number[]) => {
      const array = (name: string, values: number[], width = 1) =>
        `<DataArray type="Int32" Name="${name}" NumberOfComponents="${width}" NumberOfTuples="${values.length / width}" format="ascii">${values.join(" ")}</DataArray>`;
      const text = textOf(vtu({ points: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0], cells: [[0, 1, 2, 3]], type: 9 }));
      const fields = `<FieldData>${array("face group: wall", [4])}${array("faces", faces, 3)}</FieldData>`;
      return read(bytesOf(text.replace("<Piece", `${fields}<Piece`)));
    };
    expect(faceCounts(stored([4, 0, 1, 4, 2, 3]).mesh)).toEqual({ wall: 2 });
    const stale = stored([4, 0, 1, 4, 1, 3]);
    expect([stale.mesh.faces, stale.mesh.faceGroups]).toEqual([[], []]);
    expect(messages(stale)).toMatch(/^The face groups are left out, since the points were renumbered/);
  });

  it("takes Gmsh's entities as groups where there are no others", () => {
    const { mesh } = read(msh(STRIP, ["1 0 3 1 4", "3 0 1 1 2 5 4", "3 0 2 2 3 6 5"]));
    expect([...mesh.regionGroups, ...mesh.faceGroups].map(({ name }) => name)).toEqual([
      "region_1",
      "region_2",
      "boundary_3",
    ]);
  });
});
