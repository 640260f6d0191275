import { SURFACE_EXTENSIONS } from "../../formats/fileNames";
import { Mistake } from "../problems";
import { optional, preset, required, shapeBuiltin, type Builtin } from "./model";
import { between, BOOLEAN, choice, fileName, hasExtension, NUMBER, numberWhere, SHAPE, TEXT, whole } from "./types";

export const MESH_FILES = [".msh", ".mesh", ".vtu", ".vtk", ".inp"];

const TURN = numberWhere("an angle from 0 to 180deg", (value) => value >= 0 && value <= Math.PI, "30deg");
const SIDE = choice({
  below: "The inside is where the field is below the level.",
  above: "The inside is where the field is above the level.",
});

const ORDER = "The polynomial order of the background mesh.";
const LEVELS = "How often the background mesh is refined around σ = 0.";

export const DATA_SHAPES: readonly Builtin[] = [
  shapeBuiltin({
    name: "solid",
    doc: "What a closed surface, or a dense 2D or 3D mesh, encloses. σ is the exact signed distance to its boundary.",
    parameters: {
      path: required(fileName("part.stl", [...SURFACE_EXTENSIONS, ...MESH_FILES]), "The file, relative to the spec."),
      angle: preset(TURN, Math.PI / 6, "Facets that turn by more meet in a sharp feature.", { text: "30deg" }),
      close: preset(BOOLEAN, false, "Whether each hole in the surface gets a cap."),
      names: preset(
        BOOLEAN,
        false,
        "Whether the solids of a text STL, or the groups of an OBJ file, name their faces.",
      ),
    },
    make({ path, angle, close, names }, _, site) {
      site.readsFile = true;
      if (hasExtension(path.value, SURFACE_EXTENSIONS)) site.dimension = 3;
      return { kind: "solid", file: path, angle, close, names };
    },
  }),
  shapeBuiltin({
    name: "field",
    doc: "One side of a level of a field on a mesh, such as a density from topology optimisation.",
    parameters: {
      path: required(fileName("rho.vtu", [".vtu", ".vtk", ".vti", ".msh", ".gf"]), "The file, relative to the spec."),
      name: optional(TEXT, "the file's only field", "The field's name in the file."),
      level: preset(NUMBER, 0, "The field's value on the surface.", { example: "0.5" }),
      inside: preset(SIDE, "below", "Which side of the level is inside."),
      mesh: optional(fileName("background.mesh", [".mesh"]), "none", "The mesh that an MFEM `.gf` file belongs to."),
    },
    make({ path, name, level, inside, mesh }, _, site) {
      if (!mesh && hasExtension(path.value, [".gf"])) {
        throw new Mistake("missing-argument", 'A .gf file holds no mesh. Add mesh = "background.mesh".', path.span);
      }
      site.readsFile = true;
      return { kind: "field", file: path, field: name, level, inside, mesh };
    },
  }),
  shapeBuiltin({
    name: "sampled",
    doc: "A shape's σ, interpolated on a background mesh.",
    parameters: {
      shape: required(SHAPE, "The shape to sample."),
      order: preset(whole(1, 8), 4, ORDER),
      levels: preset(whole(0, 16), 3, LEVELS),
    },
    make: (values) => ({ kind: "sampled", ...values }),
  }),
  shapeBuiltin({
    name: "distance",
    doc: "The p-Laplacian distance to a shape's surface, solved on a background mesh.",
    parameters: {
      shape: required(SHAPE, "Only its sign is used."),
      order: preset(whole(1, 8), 3, ORDER),
      levels: preset(whole(0, 16), 6, LEVELS),
      power: preset(between(2, 50), 5, "The p of the p-Laplacian. A higher one is closer to the true distance."),
    },
    make: (values) => ({ kind: "distance", ...values }),
  }),
];
