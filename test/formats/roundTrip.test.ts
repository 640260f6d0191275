import { describe, expect, it } from "vitest";
import { type FileBytes, readMesh, writeMesh } from "../../server/src/formats";
import { filesWritten } from "../../server/src/formats/fileNames";
import { writtenDofs } from "../../server/src/formats/sharedNodes";
import { vertexPositions } from "../../server/src/mesh/builder";
import type { Mesh } from "../../server/src/mesh/mesh";
import { numberNodes } from "../../server/src/mesh/numbering";
import { totalVolume } from "../../server/src/mesh/volumes";
import { invalidElements } from "../../server/src/verify/validity";
import { fuzz } from "./fuzzing";
import { refusal } from "./handmade";
import { bytesOf, curvedSample, faceCounts, KINDS, linearSample, mismatch, positionAt, textOf } from "./samples";

const FORMATS = [
  ["a.msh", 4.1],
  ["a.MSH", 2.2],
  ["a.vtu", undefined],
  ["a.Mesh", undefined],
] as const;

const reopen = ([{ path, bytes }, ...others]: FileBytes[]) =>
  readMesh(path, bytes, (beside) => others.find((file) => file.path === beside)?.bytes);

/** Elements by region and cell, which is how a .msh holds them. */
const sorted = (mesh: Mesh) =>
  [...mesh.cells.keys()].sort((a, b) => mesh.regions[a] - mesh.regions[b] || mesh.cells[a] - mesh.cells[b]);
const probes = (mesh: Mesh) => sorted(mesh).map((e) => positionAt(mesh, e));

describe.each(FORMATS)("%s %s", (path, mshVersion) => {
  const copy = (mesh: Mesh) => reopen(writeMesh(path, mesh, { mshVersion }));

  it.each(KINDS)("reopens a mixed-order %s mesh whole", (kind) => {
    const original = curvedSample(kind, [4, 1, 3, 4, 2]);
    const { mesh, findings } = copy(original);
    expect(findings).toEqual([]);
    expect(sorted(mesh).map((e) => mesh.orders[e])).toEqual(sorted(original).map((e) => original.orders[e]));
    expect(mismatch(probes(mesh), probes(original))).toBeLessThan(1e-13);
    expect(vertexPositions(mesh).sort()).toEqual(vertexPositions(original).sort());
    expect(numberNodes(mesh).trueCount).toBe(numberNodes(original).trueCount);
    expect(mesh.regionGroups).toEqual([
      { name: "left", tag: 1 },
      { name: "right", tag: 7 },
    ]);
    expect(faceCounts(mesh)).toEqual({ ...faceCounts(original), interface: faceCounts(original).xmin });
  });

  it.each([
    [1e-9, 0],
    [1e7, 0],
    [1, 1e6],
  ])("reopens a mesh of size %d at %d", (size, offset) => {
    const unit = curvedSample("tet", [3, 1, 2]);
    const { mesh, findings } = copy({ ...unit, nodes: unit.nodes.map((x) => offset + size * x) });
    expect(findings).toEqual([]);
    expect([...mesh.orders].sort()).toEqual([...unit.orders].sort());
    expect(invalidElements(mesh)).toEqual([]);
    expect(totalVolume(mesh) / size ** 3).toBeCloseTo(totalVolume(unit), 8);
  });

  it("gives each group its own name and tag, and each outer facet a group", () => {
    const grid = linearSample("quad");
    const faceGroups = [{ name: "boundary", tag: 2 }, { name: "wall", tag: 2 }, { name: "wall" }, { name: "empty" }];
    const faces = grid.faces.filter(({ group }) => group < 3);
    const { mesh } = copy({ ...grid, faces: [...faces, { ...faces[0], group: 3 }], faceGroups });
    expect(faceCounts(mesh)).toEqual({ boundary: 2, wall: 4, boundary_4: 2, interface: 2 });
    expect(mesh.faceGroups.map(({ tag }) => tag)).toEqual([1, 2, 4, 5]);
  });

  it("keeps names as text", () => {
    const regionGroups = [{ name: "</Array> & #1 é中" }, { name: 'a"\r\n$EndPhysicalNames' }];
    const { mesh } = copy({ ...linearSample("triangle"), regionGroups });
    expect(mesh.regionGroups.map(({ name }) => name)).toEqual(["</Array> & #1 é中", "a'  $EndPhysicalNames"]);
  });

  it("reads the same from text saved in other ways", () => {
    const original = { ...curvedSample("quad", [2]), regionGroups: [{ name: "côté €" }, { name: "b" }] };
    const [{ bytes }] = writeMesh(path, original, { mshVersion });
    const text = textOf(bytes);
    const variants = [
      bytesOf(`\ufeff${text}`),
      bytesOf(text.replaceAll("\n", " \r\n")),
      bytesOf(text.replaceAll("\n", "\r")),
      bytesOf(`\n${text.replace(/(\d) /g, "$1\t").trimEnd()}`),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
      Buffer.from(text.replaceAll("€", "\x80"), "latin1"),
    ];
    for (const variant of variants) expect(readMesh(path, variant)).toEqual(readMesh(path, bytes));
  });

  it("refuses a file that is cut off anywhere", () => {
    const [{ bytes }] = writeMesh(path, curvedSample("triangle", [2], 1), { mshVersion });
    const text = textOf(bytes);
    // A .msh is whole without its orders, and nothing marks the end of a .mesh's last number.
    const end = text.includes("$ElementData") ? text.indexOf("$ElementData") - 1 : text.search(/\S+\s*$/);
    for (let length = 14; length < end; length++) {
      expect(refusal(() => readMesh(path, bytes.subarray(0, length)))).toMatch(/^[a-z-]+: a\.\w+, line \d+: /);
    }
  });

  it.each(["quad", "tet", "prism"] as const)("survives damage to a %s mesh, and can write what it accepts", (kind) => {
    const [{ bytes }] = writeMesh(path, curvedSample(kind, [2, 1], kind === "quad" ? 2 : 1), { mshVersion });
    fuzz(bytes, (damaged) => writeMesh(path, readMesh(path, damaged).mesh));
  });
});

it.each([4.1, 2.2] as const)("reads a binary .msh %d as it reads the text", (mshVersion) => {
  for (const kind of KINDS) {
    const [text, binary] = [false, true].map((mshBinary) =>
      writeMesh("a.msh", curvedSample(kind, [3, 1]), { mshVersion, mshBinary }),
    );
    expect(textOf(binary[0].bytes)).toContain(`$MeshFormat\n${mshVersion} 1 8\n`);
    expect(reopen(binary)).toEqual(reopen(text));
  }
});

describe("the orders beside a .mesh", () => {
  const original = curvedSample("quad", [3, 1]);
  const [file, orders] = writeMesh("out.d/a.mesh", original);

  it("have a name of their own", () => {
    expect([file.path, orders.path]).toEqual(["out.d/a.mesh", "out.d/a.orders.gf"]);
    expect(filesWritten(file.path)).toEqual([file.path, orders.path]);
  });

  it.each([
    ["are missing", undefined, 0],
    ["would flatten an element", textOf(orders.bytes).replace(/\n3\n/, "\n1\n"), 1],
    ["are another mesh's", `${textOf(orders.bytes)}1\n`, 1],
  ])("leave the shape alone where they %s", (_, text, warnings) => {
    const { mesh, findings } = readMesh(file.path, file.bytes, () => (text ? bytesOf(text) : undefined));
    expect([...mesh.orders]).toEqual([3, 3, 3, 3]);
    expect(totalVolume(mesh)).toBeCloseTo(totalVolume(original), 13);
    expect(findings).toHaveLength(warnings);
  });
});

it.each(KINDS)("counts the DOFs that a .msh of a mixed-order %s mesh holds", (kind) => {
  const mesh = curvedSample(kind, [1, 3, 2]);
  const nodes = /\$Nodes\n(\d+)/.exec(textOf(writeMesh("a.msh", mesh, { mshVersion: 2.2 })[0].bytes))![1];
  expect(writtenDofs(mesh)).toBe(mesh.dimension * Number(nodes));
});

it("says which formats are written", () => {
  expect(refusal(() => writeMesh("a.obj", linearSample("quad")))).toMatch(/^cannot-write: a.obj: .*\.msh, \.mesh/);
  expect(refusal(() => writeMesh("a.svg", linearSample("hex")))).toMatch(/^cannot-write: .*2D/);
});
