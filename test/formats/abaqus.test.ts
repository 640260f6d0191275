import { describe, expect, it } from "vitest";
import { readMesh, writeMesh } from "../../server/src/formats";
import { asSerendipity } from "../../server/src/formats/solvers/serendipity";
import { facetCoordinates, vertexPositions } from "../../server/src/mesh/builder";
import type { Mesh } from "../../server/src/mesh/mesh";
import { totalVolume } from "../../server/src/mesh/volumes";
import { boxAround } from "../../server/src/numerics/box";
import { fuzz } from "./fuzzing";
import { refusal } from "./handmade";
import { bytesOf, curvedSample, faceCounts, KINDS, linearSample, mismatch, positionAt, textOf } from "./samples";

const written = (mesh: Mesh) => textOf(writeMesh("a.inp", mesh)[0].bytes);
const read = (text: string) => readMesh("a.inp", bytesOf(text));
const probes = (mesh: Mesh) => Array.from(mesh.cells, (_, e) => positionAt(mesh, e));
const sample = (kind: (typeof KINDS)[number], cells = 2) => asSerendipity(curvedSample(kind, [2, 2, 1], cells)).mesh;
const messages = (text: string) => read(text).findings.map(({ message }) => message);

describe("writing", () => {
  it.each(KINDS)("reopens a %s mesh with its shape, groups and tags", (kind) => {
    const original = sample(kind);
    const { mesh, findings } = read(written(original));
    expect(findings).toEqual([]);
    expect(mismatch(probes(mesh), probes(original))).toBeLessThan(1e-14);
    expect([...mesh.regions]).toEqual([...original.regions]);
    expect(mesh.regionGroups).toEqual([
      { name: "left", tag: 1 },
      { name: "right", tag: 7 },
    ]);
    const sides = ({ faces, faceGroups }: Mesh) =>
      faces.map((f) => `${f.element} ${f.facet} ${faceGroups[f.group].name}`);
    expect(sides(mesh)).toEqual(expect.arrayContaining(sides(original)));
    expect(faceCounts(mesh)).toEqual({ ...faceCounts(original), interface: faceCounts(original).xmin });
  });

  it("has 20 nodes for a hex, and 8 in the node set of one of its faces", () => {
    const text = written(sample("hex", 1));
    expect(/\*NODE.*\n([^*]*)/.exec(text)![1].trim().split("\n")).toHaveLength(20);
    expect(text).toContain("TYPE=C3D20, ELSET=Eall");
    expect(/NSET=xmin\n(.*)/.exec(text)![1].split(",")).toHaveLength(8);
  });

  it.each([1e-17, 1e-6, -1e-3, 1, 1e25])("keeps to 16 entries of 20 characters at a size of %d", (size) => {
    const unit = sample("hex");
    const original = { ...unit, nodes: unit.nodes.map((x, i) => x * (i % 3 ? size : Math.abs(size))) };
    const text = written(original);
    const rows = text.split("\n").flatMap((line) => (line.startsWith("*") ? [] : [line.split(",").filter(Boolean)]));
    expect(Math.max(...rows.map(({ length }) => length))).toBe(16);
    expect(Math.max(...rows.flat().map(({ length }) => length))).toBeLessThanOrEqual(20);
    expect(mismatch(probes(read(text).mesh), probes(original)) / Math.abs(size)).toBeLessThan(1e-13);
  });

  it("refuses a shape that its elements cannot hold", () => {
    for (const mesh of [curvedSample("hex", [2]), curvedSample("quad", [2]), curvedSample("tet", [3])]) {
      expect(refusal(() => written(mesh))).toMatch(/^cannot-write: a.inp: .*cannot hold this mesh's shape/);
    }
  });

  it("refuses an element that its short numbers would flatten", () => {
    const unit = linearSample("triangle", 1);
    const far = { ...unit, nodes: unit.nodes.map((x) => -1e-20 - 3e-36 * x) };
    expect(refusal(() => written(far))).toMatch(/^cannot-write: .*20 characters/);
  });
});

/** Two unit cubes side by side, as Abaqus/CAE writes them. */
const ASSEMBLY = `*Heading
 a job, with commas
** a comment
*Part, name=Part-1
*Node
${[0, 1].flatMap((z) => [0, 1].flatMap((y) => [0, 1, 2].map((x) => `  ${1 + x + 3 * y + 6 * z},  ${x}.,  ${y}.,  ${z}.`))).join("\n")}
*Element, type=C3D8R
10, 1, 2, 5, 4, 7, 8, 11, 10
20, 2, 3, 6, 5,
    8, 9, 12, 11
*Elset, elset=Set-1, generate
 10, 20, 10
*Elset, elset="soft part"
 20,
*Elset, elset=hard
 10
*Solid Section, elset="soft part", material=A
,
*Solid Section, elset=HARD, material=B
*End Part
*Assembly, name=Assembly
*Instance, name=Part-1-1, part=Part-1
  10., 0., 0.
  10., 0., 0., 10., 0., 1., 90.
*End Instance
*Node
  1, 5., 5., 5.
*Nset, nset=held, instance=Part-1-1
 1, 4
*Elset, elset=_top_S2, internal, instance=Part-1-1
 10, 20
*Surface, type=ELEMENT,
 name=top
_top_S2, S2
*Surface, name=end
Part-1-1.20, S4
*End Assembly
*Step
*Node Output
U, RF
*End Step
`;

const SQUARE = "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*ELEMENT,TYPE=CPE4,ELSET=Surface1\n1,1,2,3,4\n";

describe("reading", () => {
  it("places a part as its assembly does, and takes the regions from the sections", () => {
    const { mesh } = read(ASSEMBLY);
    const { min, max } = boxAround(vertexPositions(mesh), 3);
    expect(
      mismatch(
        [[...min], [...max]],
        [
          [9, 0, 0],
          [10, 2, 1],
        ],
      ),
    ).toBeLessThan(1e-14);
    expect(Array.from(mesh.regions, (region) => mesh.regionGroups[region].name)).toEqual(["hard", "soft part"]);
    expect(faceCounts(mesh)).toEqual({ top: 2, end: 1 });
    const along = (name: string, axis: number) =>
      mesh.faces
        .filter(({ group }) => mesh.faceGroups[group].name === name)
        .flatMap(({ element, facet }) => [...facetCoordinates(mesh, element, facet).filter((_, i) => i % 3 === axis)]);
    expect(Math.min(...along("top", 2))).toBeCloseTo(1, 14);
    expect(Math.min(...along("end", 1))).toBeCloseTo(2, 14);
    expect(messages(ASSEMBLY)).toEqual([expect.stringContaining('"Set-1"'), expect.stringMatching(/nodes.*"held"/)]);
  });

  it("takes sets of lines as face groups, as Gmsh writes them", () => {
    const text = `${SQUARE}*ELEMENT, type=T3D2, ELSET=Line1\n2, 1, 2\n3, 2, 3\n*ELSET,ELSET=wall\n2, 3,\n*ELSET,ELSET=plate\n1,`;
    const { mesh, findings } = read(text);
    expect([mesh.regionGroups[0].name, faceCounts(mesh), findings]).toEqual(["plate", { wall: 2 }, []]);
  });

  it("takes every free side where a surface names none", () => {
    expect(faceCounts(read(`${SQUARE}*SURFACE,NAME=all\nsurface1,`).mesh)).toEqual({ all: 4 });
  });

  it("says what it leaves out", () => {
    expect(messages(`${SQUARE}*INCLUDE, INPUT=more.inp\n*ELEMENT,TYPE=SPRINGA\n9,1,3`)).toEqual([
      expect.stringContaining('"more.inp"'),
      expect.stringContaining('"SPRINGA"'),
    ]);
  });

  it("reads the same from text saved in other ways", () => {
    const variants = [
      bytesOf(`\ufeff${ASSEMBLY.replaceAll("\n", " \r\n\r\n")}`),
      bytesOf(ASSEMBLY.replaceAll("\n", "\r").replaceAll(", ", "\t,\t")),
      Buffer.from(`\ufeff${ASSEMBLY}`, "utf16le"),
    ];
    for (const variant of variants) expect(readMesh("a.inp", variant)).toEqual(read(ASSEMBLY));
  });

  it.each([
    ["a deck without its mesh", "*INCLUDE, INPUT=m.inp\n*STEP", /no triangles.*includes are not read: "m.inp"/],
    ["a missing node", SQUARE.replace("3,4\n", "3,9\n"), /line 7: element 1 has the node 9/],
    ["too few nodes", SQUARE.replace(",3,4\n", ",3\n"), /line 7: element 1 has 3 nodes, and a CPE4 needs 4/],
    ["a node given twice", SQUARE.replace("2,1,0", "1,1,0"), /two of its nodes have the label 1/],
    ["a decimal comma", SQUARE.replace("3,1,1", "3,1,5,1,5"), /line 4: .*decimal commas/],
    ["a missing comma", SQUARE.replace("3,1,1", "3,1 1,0"), /line 4: .*then a comma, found "1 1"/],
    ["NaN", SQUARE.replace("3,1,1", "3,nan,1"), /line 4: a coordinate is NaN/],
    ["generated nodes", `${SQUARE}*NGEN\n1,4`, /^unsupported-mesh: .*\*NGEN/],
    ["cylindrical nodes", SQUARE.replace("*NODE", "*NODE, SYSTEM=C"), /cylindrical/],
    ["two parts", ASSEMBLY.replace("*Assembly,", "*Part, name=B\n*Assembly,"), /several parts/],
    ["pyramids", SQUARE.replace("CPE4", "C3D5"), /pyramids/],
    ["27-node hexes", SQUARE.replace("CPE4", "C3D27"), /"C3D27" is not read/],
    ["a side that is not there", `${SQUARE}*SURFACE,NAME=s\n1,S5`, /side S5 of element 1, which is a quad/],
    ["an unknown set", `${SQUARE}*ELSET,ELSET=a\nb`, /line 9: "b" is not an element's label/],
    ["a vast range", `${SQUARE}*ELSET,ELSET=a,GENERATE\n1,2000000000`, /^file-limit: .*50,000,000 members/],
  ])("refuses %s", (_, text, expected) => {
    expect(refusal(() => read(text))).toMatch(expected);
  });

  it("refuses a file of ours that is cut off anywhere", () => {
    const text = written(sample("triangle", 1));
    for (let length = 1; length < text.length - 1; length++) {
      expect(refusal(() => read(text.slice(0, length)))).not.toBe("accepted");
    }
    expect(totalVolume(read(text).mesh)).toBeCloseTo(totalVolume(sample("triangle", 1)), 14);
  });

  it.each([
    ["an assembly", ASSEMBLY],
    ["quads", written(sample("quad")).replace("**", "***")],
    ["a hex", written(sample("hex", 1))],
  ])("survives damage to %s, and can write what it accepts", (_, text) => {
    fuzz(bytesOf(text), (damaged) => writeMesh("a.msh", readMesh("a.inp", damaged).mesh), 600);
  });
});
