/** The statements other than `let`, and the keys of the sections. */
import type { DerefineCriterion } from "../../curving/criteria";
import { MESH_EXTENSIONS } from "../../formats/fileNames";
import { SOLVER_NAMES, type SolverName, SOLVERS } from "../../formats/solvers/profiles";
import type { ShapeNode } from "../../geometry/description";
import type { Located } from "../../geometry/source";
import { DEFAULT_MAX_ELEMENTS, ELEMENT_LIMIT } from "../../recipes/options";
import { METRIC_NUMBERS, METRIC_WORDS, type MetricWord, type Target } from "../../solver/options";
import { Mistake } from "../problems";
import { listed } from "../wording";
import { LAYERS } from "./layers";
import { optional, preset, required, type Signature, type Type } from "./model";
import { TRANSLATIONS } from "./periodic";
import { SELECTOR } from "./selectors";
import { SIZES } from "./sizes";
import * as types from "./types";

const { atLeast, between, BOOLEAN, choice, defineType, either, mapped, POSITIVE, SHAPE, whole } = types;

const MESH = defineType({
  text: "grid(...) or file(...)",
  accepts: ["mesh"],
  example: (dimension) => `grid(${dimension === 2 ? "triangle" : "tet"}, size = 0.1)`,
  convert({ value, expression }, site) {
    site.claim(value.dimension, "the mesh", expression.span);
    site.readsFile ||= value.mesh.kind === "file";
    return value.mesh;
  },
});

export const TOP_LEVEL = {
  name: "a spec",
  doc: "",
  parameters: {
    geometry: optional(
      SHAPE,
      "the union of the `regions`",
      "The shape that the mesh is fitted to: a level set σ, negative inside.",
      { symbol: "σ" },
    ),
    mesh: optional(MESH, "a triangle or tet grid that suits the geometry", "The mesh to morph."),
  },
} satisfies Signature;

const REGION: Type<ShapeNode> = {
  ...SHAPE,
  convert(argument, site) {
    const { value, expression } = argument;
    if (value.type === "shape") site.tally(value.parts, expression.span);
    return SHAPE.convert(argument, site);
  },
};

export const REGIONS = {
  name: "regions",
  doc:
    "Divides what is meshed into named regions, such as materials. A point belongs to the last region that holds it, " +
    "or else to `inside` or `outside`. With no `geometry`, the geometry is their union.",
  parameters: {},
  each: required(REGION, "A region. They are numbered from 1 in the order written."),
} satisfies Signature;

export const BOUNDARIES = {
  name: "boundaries",
  doc:
    "Names facets of the boundary and of interfaces. The last entry that picks a facet wins, " +
    "and a facet that none picks keeps its name.",
  parameters: {},
  each: required(SELECTOR, "A group of facets. They are numbered from 1 in the order written."),
} satisfies Signature;

const KEEP = choice({
  inside: "Trim to the inside, and fit the boundary.",
  outside: "Trim to the outside, and fit the boundary.",
  both: "Keep both regions, and fit the interface between them.",
});

const MARK = either(
  "auto, regions or a shape",
  choice({ auto: "By the sign of σ.", regions: "By the regions of the mesh file." }),
  SHAPE,
);

const metricWord = (word: MetricWord, doc: string): string =>
  `${doc}: μ${METRIC_WORDS[2][word]} in 2D, μ${METRIC_WORDS[3][word]} in 3D.`;
const METRIC_TEXT = `shape, size, shape_size, or a number (2D: ${METRIC_NUMBERS[2].join(", ")}; 3D: ${METRIC_NUMBERS[3].join(", ")})`;
const ANY_METRIC = either(
  METRIC_TEXT,
  choice<MetricWord>({
    shape: metricWord("shape", "Angles and aspect ratio"),
    size: metricWord("size", "Area or volume"),
    shape_size: metricWord("shape_size", "Both"),
  }),
  types.numberWhere(METRIC_TEXT, (n) => METRIC_NUMBERS[2].includes(n) || METRIC_NUMBERS[3].includes(n), "2"),
);

const METRIC: typeof ANY_METRIC = { ...ANY_METRIC, numbers: (dimension) => METRIC_NUMBERS[dimension] };

const TARGET = choice<Target>({
  ideal: "The ideal shape, at the mean size, or at the local one where the spec has sizes.",
  initial_size: "The ideal shape, at each element's own size.",
  initial: "Each element as it started. Keeps boundary layers.",
});

const BOUNDARY = choice({
  slide: "They slide in their straight or flat side. Corners and curved sides stay.",
  fixed: "They stay.",
});

export const FIT = {
  name: "fit",
  doc: "How the mesh is morphed onto the surface.",
  parameters: {
    keep: preset(KEEP, "inside", "Which side of the surface is meshed."),
    mark: preset(MARK, "auto", "Which elements are inside. With a shape: exactly those whose centre lies in it."),
    metric: preset(METRIC, "shape", "The TMOP metric, which measures an element against its target.", { symbol: "μ" }),
    gamma: preset(between(0, 1), 0.5, "The share of shape in metric 80: γ·μ2 + (1 − γ)·μ77.", { symbol: "γ" }),
    target: preset(TARGET, "ideal", "What each element should look like.", { symbol: "W" }),
    weight: optional(POSITIVE, "automatic", "The fitting penalty at the start.", { symbol: "w_σ", example: "1000" }),
    weight_growth: optional(atLeast(1), "automatic", "The penalty's factor when the error stalls.", { example: "10" }),
    node_tolerance: optional(POSITIVE, "automatic", "Newton may stop once abs(σ) is below this at every fitted node.", {
      example: "1e-10",
    }),
    max_iterations: preset(whole(0, 100_000), 200, "The most Newton steps in one solve."),
    boundary: preset(BOUNDARY, "slide", "What boundary nodes do that are not fitted."),
    pin: optional(SHAPE, "none", "Nodes inside this shape do not move."),
    buffer: preset(BOOLEAN, true, "Insert or split elements, so that none is flattened against the surface."),
    features: preset(BOOLEAN, true, "Put vertices on the geometry's corners, and edges on its creases."),
    layers: optional(LAYERS, "none", "Boundary layers: thin elements that grow from the facets that each entry picks."),
    split_layers: preset(BOOLEAN, false, "Cut the layers into triangles or tets, for a mesh of one element type.", {
      example: "true",
    }),
    periodic: optional(
      TRANSLATIONS,
      "none",
      "Translations that carry one side of the geometry onto another. Paired sides match node for node, with equal orders.",
    ),
  },
} satisfies Signature;

const DP = either(
  "any, a whole number from 0 up, or a list of such numbers",
  mapped(whole(0), (step) => [step]),
  types.listOf(whole(0), "a list of at least one whole number", 1),
  mapped(choice({ any: "Neighbours may differ by any order." }), () => [Infinity]),
);

const REFINE = defineType({
  text: "absolute(γ₁) or relative(γ₂)",
  accepts: ["refine"],
  example: () => "absolute(0)",
  convert: ({ value }) => value.criterion,
});

const DEREFINE = either(
  "none, threshold(β₁), growth(β₂) or size(β₃)",
  defineType({ text: "", accepts: ["derefine"], example: () => "size(1e-4)", convert: ({ value }) => value.criterion }),
  mapped(choice({ none: "No order is lowered again." }), (kind): DerefineCriterion => ({ kind })),
);

const GRADING = types.numberWhere("a number above 1", (value) => value > 1, "1.3");

export const ADAPT = {
  name: "adapt",
  doc: "How large the elements are, and how orders are chosen: by one `tolerance`, or by the paper's criteria.",
  parameters: {
    tolerance: optional(
      POSITIVE,
      "face by face, the smaller of 1e-4 of the geometry's diagonal and 1e-3 of the face's own primitive's, and no finer than its data; if `p_init` is below `p_max` and none of `refine`, `derefine` and `dp_ref` is given",
      "The largest distance allowed between the mesh's surface and the geometry, in model units. " +
        "It cannot stand beside `refine`, `derefine` or `dp_ref`.",
      { example: "1e-5" },
    ),
    p_init: preset(whole(1, 8), 1, "The order that every element starts with.", { symbol: "p_init" }),
    p_max: preset(
      whole(1, 8),
      4,
      "The highest order. Left out, it rises with `p_init`. Equal orders give a uniform mesh.",
      {
        symbol: "p_max",
      },
    ),
    dp_ref: optional(whole(1), "`p_max - p_init`", "How many orders a facet gains in a round.", { symbol: "Δp_ref" }),
    dp: preset(
      DP,
      [Infinity],
      "The largest difference in order across a facet. A list gives it layer by layer from the surface; its last entry repeats.",
      { text: "any", symbol: "Δp", example: "1" },
    ),
    refine: optional(REFINE, "`absolute(0)`", "Where orders are raised.", { symbol: "e_ref" }),
    derefine: optional(DEREFINE, "`none`", "Where orders are lowered again after fitting.", { symbol: "e_deref" }),
    max_elements: preset(whole(1, ELEMENT_LIMIT), DEFAULT_MAX_ELEMENTS, "Splitting elements stops at this many."),
    sizes: optional(SIZES, "none", "Limits on the length of edges. The least wins, the grid's own size among them."),
    grading: optional(GRADING, "1.3", "About the largest ratio between the sizes of neighbours."),
  },
} satisfies Signature;

const OUTPUT_EXTENSIONS = [...MESH_EXTENSIONS, ".html"];
const OUTPUT_NAME = types.fileName("mesh.msh", OUTPUT_EXTENSIONS);
const OUTPUT_FILE: Type<Located<string>> = {
  ...OUTPUT_NAME,
  convert(argument, site) {
    const file = OUTPUT_NAME.convert(argument, site);
    if (types.hasExtension(file.value, OUTPUT_EXTENSIONS)) return file;
    const message = `The ending of an output file chooses its format, and must be ${listed(OUTPUT_EXTENSIONS)}.`;
    throw new Mistake("output-format", message, file.span);
  },
};
const FILES_TEXT = `a list of file names in quotes (${OUTPUT_EXTENSIONS.join(", ")})`;
const FILES = either(
  FILES_TEXT,
  types.listOf(OUTPUT_FILE, FILES_TEXT, 0),
  mapped(OUTPUT_FILE, (file) => [file]),
);
const MSH_VERSION = {
  ...types.numberWhere("4.1 or 2.2", (version) => version === 4.1 || version === 2.2, "2.2"),
  numbers: () => [4.1, 2.2],
} as Type<2.2 | 4.1>;

const SOLVER = choice(
  Object.fromEntries(SOLVER_NAMES.map((name) => [name, SOLVERS[name].summary])) as Record<SolverName, string>,
);

export const OUTPUT = {
  name: "output",
  doc: "The files that a build or an export writes. A preview writes none.",
  parameters: {
    files: preset(FILES, [], "Relative to the spec. The ending chooses the format.", {
      text: "[]",
      example: '["mesh.msh"]',
    }),
    solver: optional(SOLVER, "none", "Makes the mesh one that this solver takes: its orders, format, tags and names."),
    msh_version: optional(MSH_VERSION, "4.1, or 2.2 where the solver needs it", "The version of Gmsh's format.", {
      example: "2.2",
    }),
    msh_binary: preset(BOOLEAN, false, "Write a `.msh` as binary, which is quicker to write and to read.", {
      example: "true",
    }),
  },
} satisfies Signature;

export const SECTIONS: readonly Signature[] = [REGIONS, BOUNDARIES, FIT, ADAPT, OUTPUT];
