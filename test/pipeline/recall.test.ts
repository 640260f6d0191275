import { describe, expect, test } from "vitest";
import { checkSpec } from "../../server/src/language/check";
import { Recall } from "../../server/src/pipeline/recall";
import { solveForSolver } from "../../server/src/pipeline/solverRun";
import { specForSolver } from "../../server/src/pipeline/solverSpec";

/** All that a user could see of a solve, and whether it made a mesh. */
function solved(text: string, recall?: Recall, file = "") {
  const readFile = () => new TextEncoder().encode(file);
  const { spec, findings: problems } = checkSpec(text, { readFile });
  expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
  let meshed = false;
  const onProgress = ({ message }) => void (meshed ||= /Cutting|Fitting|Curving/.test(message));
  const { stages, figures, findings } = solveForSolver(specForSolver(spec!, [], {}).spec, {
    readFile,
    recall,
    onProgress,
  });
  const seen = {
    meshes: stages.map(({ mesh }) => mesh),
    fitted: stages.map(({ fitted }) => fitted.map(({ face, error, origin }) => ({ face, error, origin }))),
    figures: { ...figures, seconds: 0, stages: figures.stages.map((stage) => ({ ...stage, seconds: 0 })) },
    findings,
  };
  return { meshed, seen };
}

function afterEdit(before: string, after: string, files = ["", ""]) {
  const recall = new Recall();
  solved(before, recall, files[0]);
  const { meshed, seen } = solved(after, recall, files[1]);
  expect(seen).toEqual(solved(after, undefined, files[1]).seen);
  return meshed;
}

const PLATE = `let base = rectangle([0, 0], [2, 1])
let tab = rectangle([2, 0], [3, 0.5])
let hole = circle([1, 0.5], 0.2)
geometry = (base | tab) - hole
mesh = grid(triangle, size = 0.25)
`;
const GAP = `let pin = circle([1, 0.25], 0.2)
geometry = rectangle([0, 0], [2, 1]) - pin
mesh = grid(triangle, size = 0.25)
boundaries { wall = on(pin), floor = side(ymin) }
fit { layers = [layer(named("wall"), first = 0.02, count = 5, growth = 1.2)] }
`;
const COAX = `regions { jacket = circle([0, 0], 1), core = circle([0, 0], 0.4) }
mesh = grid(quad, size = 0.3)
boundaries { skin = between("jacket", "core") }
`;
const BAR = `let bar = box([0, 0, 0], [2, 1, 1])
let bore = cylinder([1, 0.5, -1], [1, 0.5, 2], 0.25)
geometry = bar - bore
mesh = grid(hex, size = 0.4)
adapt { tolerance = 1e-3 }
`;
const PAPER = `let disc = circle([0.5, 0.5], 0.3)
geometry = disc
mesh = grid(quad, 8, min = [0, 0], max = [1, 1])
adapt { p_max = 2, refine = absolute(1e-10) }
`;

describe("the last mesh is used again, and the result is that of a new solve", () => {
  test.each([
    ["a shape is renamed", PLATE, PLATE.replaceAll("hole", "bolt_hole")],
    ["two shapes swap names", PLATE, PLATE.replace(/base|tab/g, (name) => (name === "tab" ? "base" : "tab"))],
    ["a comment moves the text", PLATE, `# A plate.\n\n${PLATE}`],
    ["a face is named", PLATE, `${PLATE}boundaries { fixed = side(xmin) }`],
    ["an output is added", PLATE, `${PLATE}output { files = ["plate.vtu"], msh_binary = true }`],
    ["the solver takes the same mesh", PLATE, `${PLATE}output { solver = mfem }`],
    ["a wall with squeezed layers is renamed", GAP, GAP.replaceAll("wall", "no_slip_wall")],
    ["a region is renamed", COAX, COAX.replaceAll("core", "conductor")],
    ["a swept part is renamed", BAR, BAR.replaceAll("bore", "through_hole")],
    ["the paper's method has a renamed shape", PAPER, PAPER.replaceAll("disc", "inclusion")],
  ])("%s", (_, before, after) => expect(afterEdit(before, after)).toBe(false));
});

describe("a mesh is made anew", () => {
  test.each([
    ["a number changes", PLATE, PLATE.replace("0.2)", "0.21)")],
    ["a shape takes the name of unnamed ones", PLATE, PLATE.replaceAll("tab", "surface")],
    ["a boundary needs a rim", PLATE, `${PLATE}boundaries { load = within(circle([0.6, 1], 0.13)) }`],
    ["the solver has one order", PLATE, `${PLATE}output { solver = dolfinx }`],
    ["layers follow a name to another face", GAP, GAP.replace("wall = on(pin), floor =", "floor = on(pin), wall =")],
  ])("%s", (_, before, after) => expect(afterEdit(before, after)).toBe(true));

  test("a file changes", () => {
    const tet = (top: number) => `OFF\n4 4 0\n0 0 0\n1 0 0\n0 1 0\n0 0 ${top}\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n`;
    const spec = 'geometry = solid("part.off")\nmesh = grid(tet, size = 0.5)';
    expect(afterEdit(spec, spec, [tet(1), tet(1)])).toBe(false);
    expect(afterEdit(spec, spec, [tet(1), tet(2)])).toBe(true);
  });
});
