/** What the first release promised. `specs` holds its examples, and `meshes` files that it wrote, beside their specs. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fileGroups } from "../../server/src/formats/groups";
import { inspect } from "../../server/src/pipeline/inspect";
import { solveText } from "../support/meshes";
import { ROOT } from "../support/project";

const SIDES = { 2: "xmin xmax ymin ymax", 3: "xmin xmax ymin ymax zmin zmax" };

/** The names of the regions and of the face groups, by their tags from 1. */
const tagged = (groups) => Object.fromEntries(groups.map(({ name, tag }) => [name, tag]));
const numbered = (names: string) => Object.fromEntries(names.split(" ").map((name, i) => [name, i + 1]));

test.each([
  ["capsule", "inside", "capsule"],
  ["density", "inside", "xmin beam"],
  ["disc", "inside", "rim"],
  ["flange", "inside", "disc neck bolt bore"],
  ["inclusion", "inside outside", `${SIDES[3]} grain`],
  ["nut", "inside", "nut"],
  ["plate", "inside", "blank bore pin notch"],
  ["reactor", "inside outside", `${SIDES[2]} spoke core bowl low_tooth high_tooth`],
  ["squircle", "inside outside", `${SIDES[2]} squircle`],
  ["squircle-3d", "inside outside", `${SIDES[3]} squircle`],
])("the example %s keeps its exit status, names and tags", (name, regions, faces) => {
  const text = readFileSync(join(__dirname, "specs", `${name}.rpmesh`), "utf8");
  const paths = text.match(/(?<=")data\/[^"]+/g) ?? [];
  const files = Object.fromEntries(paths.map((path) => [path, readFileSync(join(ROOT, "examples", path))]));
  const { mesh, missed } = solveText(text, files);
  expect(missed).toBe(false);
  expect(tagged(fileGroups(mesh).regions)).toEqual(numbered(regions));
  expect(tagged(fileGroups(mesh).faces)).toEqual(numbered(faces));
});

test.each([
  ["let top = rectangle([0, 2], [3, 3]) let leg = rectangle([1, 0], [2, 2]) geometry = top | leg", "leg top"],
  ["let bar = rectangle([0, 1], [3, 2]) let lobe = circle([1.5, 1], 0.8) geometry = bar | lobe", "lobe bar"],
  [
    "let a = rectangle([0, 0], [4, 3]) let b = circle([1, 2], 0.5) let c = circle([3, 1], 0.6) geometry = a - b - c",
    "a c b",
  ],
])("in quads, %s keeps its tags", (text, faces) => {
  expect(tagged(fileGroups(solveText(`${text} mesh = grid(quad, size = 0.1)`).mesh).faces)).toEqual(numbered(faces));
});

describe.each([
  {
    files: ["notch.msh", "notch-2.2.msh", "notch.mesh", "notch.vtu"],
    figures: { elements: 50, orders: { 1: 40, 2: 5, 3: 5 }, dofs: 120, volume: expect.closeTo(5.2146145878095, 11) },
    regions: "inside",
    faces: "bore blank",
  },
  {
    files: ["dome.msh", "dome.mesh", "dome.vtu"],
    figures: { elements: 95, orders: { 1: 49, 2: 46 }, dofs: 240, volume: expect.closeTo(2.197, 11) },
    regions: "inside outside",
    faces: "zmin ymin xmin xmax ymax zmax ball",
  },
])("a mesh that it wrote", ({ files, figures, regions, faces }) => {
  test.each(files)("%s opens whole", (file) => {
    const read = (path: string) => readFileSync(join(__dirname, "meshes", path));
    const found = inspect(file, read(file), read);
    expect(found.findings).toEqual([]);
    expect(found.figures).toMatchObject({ ...figures, valid: true });
    expect(tagged(found.mesh.regionGroups)).toEqual(numbered(regions));
    expect(tagged(found.mesh.faceGroups)).toEqual(numbered(faces));
  });
});
