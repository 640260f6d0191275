import { describe, expect, it } from "vitest";
import { evenPoints } from "../../server/src/fem/points";
import { readMesh, writeMesh, writtenGroups } from "../../server/src/formats";
import { type SolverName, SOLVERS } from "../../server/src/formats/solvers/profiles";
import { checkSpec } from "../../server/src/language/check";
import { fingerprint } from "../../server/src/language/fingerprint";
import { resample } from "../../server/src/mesh/builder";
import { curvedFacet, pointOf, pointsOn } from "../../server/src/mesh/facets";
import { highestOrder, type Mesh } from "../../server/src/mesh/mesh";
import { totalVolume } from "../../server/src/mesh/volumes";
import { reshaped } from "../../server/src/pipeline/serendipity";
import { convertedFor } from "../../server/src/pipeline/solverMesh";
import { solveForSolver } from "../../server/src/pipeline/solverRun";
import { type OutputChoices, specForSolver } from "../../server/src/pipeline/solverSpec";
import { invalidElements } from "../../server/src/verify/validity";
import { msh } from "../formats/handmade";
import { curvedSample, faceCounts, linearSample, textOf } from "../formats/samples";

const [DISC, BALL] = ["geometry = circle(radius = 1)\n", "geometry = sphere(radius = 1)\n"];

function adjusted(text: string, paths: string[] = [], choices?: OutputChoices) {
  const { spec, findings } = specForSolver(checkSpec(text).spec!, paths, choices);
  const said = findings.map(
    ({ code, message, span }) => `${code} at "${span ? text.slice(span.start, span.end) : ""}": ${message}`,
  );
  return { spec, said };
}

function solved(text: string, solver: SolverName, file?: Mesh) {
  const readFile = () => writeMesh("a.msh", file!)[0].bytes;
  return solveForSolver(adjusted(text, [], { solver }).spec, { readFile });
}

describe("the spec", () => {
  it.each([
    ["mfem", BALL, 4],
    ["dolfinx", BALL, 3],
    ["dolfinx", `${BALL}mesh = grid(hex)\n`, 2],
    ["calculix", DISC, 2],
    ["abaqus", BALL, 2],
    ["pyfr", DISC, 4],
    ["openfoam", BALL, 1],
  ])("gets the highest order of %s in silence", (solver, text, order) => {
    const { spec, said } = adjusted(`${text}output { solver = ${solver} }`);
    expect([spec.adapt.pMax.value, spec.needs?.oneOrder ?? false, said]).toEqual([order, solver !== "mfem", []]);
  });

  it.each([
    [`${DISC}adapt { p_max = 6 }`, "pyfr", "a.msh", /^solver-adjusted at "6": .*p_max is 4/],
    [DISC, undefined, "a.INP", /^solver-adjusted .*\.inp file takes order 2/],
    [`${DISC}adapt { p_init = 3 }`, "calculix", "a.inp", /^solver-mismatch at "3": CalculiX takes order 2/],
    [
      `${BALL}mesh = grid(hex)\nadapt { p_init = 3 }`,
      "dolfinx",
      "a.msh",
      /^solver-mismatch .*order 2 at most in a hex/,
    ],
    [DISC, "openfoam", "a.msh", /^solver-mismatch .*only 3D/],
    [`${DISC}fit { keep = both }`, "pyfr", "a.msh", /^solver-mismatch at "both": PyFR takes one region/],
    [`${DISC}output { msh_version = 4.1 }`, "mfem", "a.msh", /^solver-mismatch at "4.1"/],
    [`${BALL}output { msh_binary = true }`, "openfoam", "a.msh", /^solver-mismatch at "true"/],
    [DISC, "calculix", "a.msh", /^solver-file-missing .*\.inp/],
  ] as const)("%j for %s in %s", (text, solver, path, expected) => {
    expect(adjusted(text, [path], { solver }).said).toEqual([expect.stringMatching(expected)]);
  });

  it.each([
    [BALL, "", true, [/^solver-adjusted at "layer.*split into tets/]],
    [`${DISC}mesh = grid(triangle)`, "split_layers = false", true, [/^solver-adjusted at "false".*into triangles/]],
    [BALL, "split_layers = true", true, []],
    [`${BALL}mesh = grid(hex)`, "", false, []],
    [`${DISC}mesh = grid(quad)`, "split_layers = true", true, [/^solver-mismatch at "true".*Remove split_layers/]],
    [`${BALL}mesh = grid(prism)`, "", false, [/^solver-mismatch .*does not read a prism mesh/]],
  ])("has layers of one element type for DOLFINx: %j %s", (start, key, split, expected) => {
    const text = `${start} fit { layers = [layer(side(xmin), 0.01, 3)] ${key} }`;
    const { spec, said } = adjusted(text, [], { solver: "dolfinx" });
    expect([spec.fit.splitLayers.value, said]).toEqual([split, expected.map((each) => expect.stringMatching(each))]);
    expect(adjusted(text, [], { solver: "pyfr" }).spec.fit).toEqual(checkSpec(text).spec!.fit);
  });

  it("takes the chosen solver in place of its own, with none of that one's limits", () => {
    const { spec } = adjusted(`${BALL}output { solver = openfoam }`, [], { solver: "mfem" });
    expect(fingerprint(spec)).toBe(fingerprint(adjusted(BALL).spec));
    expect(fingerprint(spec)).not.toBe(fingerprint(adjusted(`${BALL}output { solver = openfoam }`).spec));
    expect(() => adjusted(BALL, [], { solver: "ansys" as SolverName })).toThrow(/no solver "ansys".*mfem, dolfinx/);
  });
});

describe("the solve", () => {
  const ON_FILE = 'geometry = sphere([0.5, 0.5, 0.5], 0.3)\nmesh = file("a.msh")\nfit { keep = both }';

  it("refuses what only a file can tell", () => {
    expect(() => solved(ON_FILE, "dolfinx", curvedSample("hex", [3]))).toThrow(
      /order 2 at most in a hex mesh.*has order 3/,
    );
    expect(() => solved('geometry = solid("a.msh")', "openfoam", linearSample("quad"))).toThrow(/only 3D/);
  });

  it("keeps the default tolerance where the solver's order is the first one too", () => {
    const { figures } = solved(`${DISC}adapt { p_init = 2 }`, "abaqus");
    expect(Object.keys(figures.orders)).toEqual(["2"]);
    expect(figures.max_distance).toBeLessThan(figures.tolerance!);
  });

  it("keeps to the order for the cells of a file", () => {
    expect(highestOrder(solved(ON_FILE, "dolfinx", linearSample("hex", 6)).mesh)).toBe(2);
  });

  it.each([1e-2, 3e-4])("holds the 20-node hexes of an .inp to a tolerance of %d, and reports on them", (tolerance) => {
    const result = solved(`${BALL}mesh = grid(hex, size = 0.4)\nadapt { tolerance = ${tolerance} }`, "calculix");
    const { mesh } = readMesh("a.inp", writeMesh("a.inp", result.mesh)[0].bytes);
    const distances = mesh.faces.flatMap((face) => {
      const facet = curvedFacet(mesh, face);
      const at = evenPoints(facet.cell, 10);
      const points = pointsOn(facet, at);
      return Array.from({ length: at.count }, (_, q) => Math.abs(Math.hypot(...pointOf(points, 3, q)) - 1));
    });
    const { figures, missed } = result;
    expect([missed, figures.tolerance, invalidElements(mesh)]).toEqual([false, tolerance, []]);
    expect(distances.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(figures.max_distance);
    expect(figures.max_distance).toBeLessThanOrEqual(tolerance);
    expect(figures.volume).toBeCloseTo(totalVolume(mesh), 11);
    expect(result.stages.at(-1)!.mesh).toBe(result.mesh);
  });

  it("holds the 20-node hexes on a small face to that face's own tolerance, and not to the largest", () => {
    const own = solved(`${BALL}mesh = grid(hex, size = 0.4) adapt { p_max = 2, tolerance = 1e-2 }`, "mfem");
    const heldTo = (tolerance: number) =>
      reshaped({ ...own, fitted: own.fitted.map((facet) => ({ ...facet, heldTo: { ...facet.heldTo!, tolerance } })) })!;
    const { result: moved } = heldTo(1e-2);
    const [before, after] = [own, moved!].map(({ figures }) => figures.max_distance);
    expect(after).toBeLessThan(1e-2);
    expect(heldTo(1.05 * after).finer).toBeUndefined();
    expect(heldTo(before).finer).toMatchObject({ tolerance: before });
    expect(heldTo(before).finer!.distance).toBeGreaterThan(before);
  });

  it("warns that a file's periodic sides do not stay paired", () => {
    const { mesh, findings } = solved(ON_FILE, "mfem", { ...linearSample("hex", 6), periods: [[1, 0, 0]] });
    expect(mesh.periods).toBeUndefined();
    expect(findings).toContainEqual(expect.objectContaining({ code: "file-part-ignored" }));
  });
});

describe("a mesh from a file", () => {
  const converted = (solver: SolverName, mesh: Mesh) => convertedFor([SOLVERS[solver]], { mesh, findings: [] });

  it("loses only the orders that its shape does not need", () => {
    const linear = linearSample("tet");
    const { mesh, findings } = converted(
      "openfoam",
      resample(
        linear,
        linear.orders.map(() => 3),
      ),
    );
    expect([highestOrder(mesh), totalVolume(mesh), findings.length]).toEqual([1, expect.closeTo(1, 13), 1]);
    expect(() => converted("openfoam", curvedSample("tet", [2]))).toThrow(/order 1 at most, and this mesh has order 2/);
  });

  it("is told how far serendipity elements move it", () => {
    const { mesh, findings } = converted("abaqus", curvedSample("hex", [2]));
    expect(findings).toMatchObject([{ severity: "warning", message: expect.stringMatching(/moves by up to 0\.00/) }]);
    expect(converted("abaqus", mesh)).toEqual({ mesh, findings: [] });
  });

  it("is refused where only its middle node keeps a quad valid", () => {
    const rim = [
      "-1 -1 0",
      "1 -1 0",
      "1 1 0",
      "-1 1 0",
      "0.1 -0.6 0",
      "1.4 -0.7 0",
      "-0.2 0.9 0",
      "-1.1 0 0",
      "-0.3 0.2 0",
    ];
    const { mesh } = readMesh("a", msh(rim, ["10 1 1 1 2 3 4 5 6 7 8 9"]));
    expect(invalidElements(mesh)).toEqual([]);
    expect(() => converted("calculix", mesh)).toThrow(/Without them 1 of the elements are inverted/);
  });

  it("is refused for two types, two regions or an inverted element", () => {
    const points = ["0 0 0", "1 0 0", "2 0 0", "0 1 0", "1 1 0"];
    const { mesh } = readMesh("a", msh(points, ["3 1 1 1 2 5 4", "2 2 2 2 3 5"]));
    expect(() => converted("dolfinx", mesh)).toThrow(/one element type.*quad and triangle/);
    expect(() => converted("pyfr", mesh)).toThrow(/one region, and this mesh has 2/);
    expect(() => converted("mfem", { ...mesh, nodes: mesh.nodes.map((x, i) => (i % 2 ? -x : x)) })).toThrow(/inverted/);
  });
});

describe("the groups", () => {
  const cube = linearSample("hex");
  const named = (regions: string[], faces: string[]): Mesh => ({
    ...cube,
    regions: cube.regions.map((region) => Math.min(region, regions.length - 1)),
    regionGroups: regions.map((name) => ({ name })),
    faceGroups: cube.faceGroups.map((group, i) => ({ name: faces[i] ?? group.name })),
  });
  const reopened = (path: string, mesh: Mesh, solver?: SolverName) =>
    readMesh(path, writeMesh(path, mesh, { solver })[0].bytes).mesh;
  const listed = ({ regionGroups, faceGroups }: Mesh) =>
    [...regionGroups, ...faceGroups].map(({ name, tag }) => `${tag} ${name}`).join();

  it("never give a face group the name of a region", () => {
    const mesh = named(["inside"], ["inside", "inside_1"]);
    expect(listed(reopened("a.msh", mesh))).toBe("1 inside,1 inside_1_1,2 inside_1,3 ymin,4 ymax,5 zmin,6 zmax");
    expect(writtenGroups(mesh, []).findings).toMatchObject([{ code: "group-changed" }]);
  });

  it("are words with tags of their own for OpenFOAM", () => {
    const mesh = named(["hot air", "hot_air"], ["côté gauche", "2nd", "Wall", "wall"]);
    expect(listed(reopened("a.msh", mesh, "openfoam"))).toBe(
      "7 hot_air_1,9 hot_air,1 cote_gauche,2 group_2nd,3 Wall,4 wall_4,5 zmin,6 zmax,8 interface",
    );
  });

  it("are one fluid and its boundaries for PyFR", () => {
    const mesh = named(["inside"], ["periodic_x_l", "periodic_x_r", "periodic_y_l", "Fluid"]);
    const baffle = { ...mesh, faceGroups: [...mesh.faceGroups, { name: "baffle" }] };
    const inner = writtenGroups(cube, [])
      .faces.at(-1)!
      .members.map((face) => ({ ...face, group: 6 }));
    expect(listed(reopened("a.msh", { ...baffle, faces: [...mesh.faces, ...inner] }, "pyfr"))).toBe(
      "7 fluid,1 periodic_x_l,2 periodic_x_r,3 group_periodic_y_l,4 Fluid_4,5 zmin,6 zmax",
    );
  });

  it("leave Nall and Eall to an .inp", () => {
    expect(listed(reopened("a.inp", named(["eall"], ["NALL"])))).toMatch(/^1 eall_1,1 NALL_1,2 xmax/);
  });

  it("are attribute sets for MFEM, and its .msh is 2.2", () => {
    const text = textOf(writeMesh("a.mesh", cube, { solver: "mfem" })[0].bytes);
    expect(text).toMatch(/^MFEM mesh v1\.3\n.*\nattribute_sets\n2\n"left"\n1\n1\n"right"\n1\n7\n.*\nmfem_mesh_end\n$/s);
    const { mesh } = readMesh("a.mesh", new TextEncoder().encode(text.replace(/^#.*/gm, "")));
    expect(faceCounts(mesh)).toEqual({ ...faceCounts(cube), interface: 4 });
    expect(textOf(writeMesh("a.msh", cube, { solver: "mfem" })[0].bytes)).toMatch(/^\$MeshFormat\n2\.2 0/);
  });
});
