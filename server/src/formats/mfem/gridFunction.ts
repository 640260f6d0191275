/** Reads MFEM's grid functions: the nodes of a curved mesh, and .gf files. */
import { basisOn, evenBasis, nodalBasis, type Basis } from "../../fem/basis";
import { HEX, perCell, type Cell } from "../../fem/cells";
import { lattice } from "../../fem/lattice";
import { gaussLine, latticePoints } from "../../fem/points";
import { cellOf } from "../../mesh/mesh";
import type { Connectivity, ElementValues } from "../contents";
import { FormatError, outOfScope, quoted } from "../error";
import { basisLayout, bernsteinBasis, constantLayout, inOrder, type Layout } from "../layout";
import { checkLimit, checkOrder, MAX_FILE_NODES } from "../limits";
import type { Scanner } from "../scanner";
import { uniformLayout } from "../sharedNodes";
import { uniformNumbers } from "../uniformNodes";

type Family = (cell: Cell, order: number) => Basis;

function onLine(line: (order: number) => Float64Array): Family {
  return (cell, order) => basisOn(latticePoints(cell, line(order)), order);
}

function evenly(order: number, offset: number): Float64Array {
  return new Float64Array(order + 1).map((_, i) => (i + offset) / (order + 2 * offset));
}

/** The ends, and the points midway between those of Gauss. */
function closedGauss(order: number): Float64Array {
  const { points } = gaussLine(order);
  return new Float64Array(order + 1).map((_, i) => (i % order === 0 ? i / order : (points[i - 1] + points[i]) / 2));
}

/** MFEM's types of basis by number. In the name of an H1 space, each is a letter of `LETTERS`. */
const FAMILIES: readonly (Family | undefined)[] = [
  onLine((order) => gaussLine(order + 1).points),
  nodalBasis,
  bernsteinBasis,
  onLine((order) => evenly(order, 1)),
  evenBasis,
  onLine((order) => evenly(order, 0.5)),
  undefined,
  onLine(closedGauss),
];
const LETTERS = " GP U  c";

/** The names that MFEM used before it had elements of any order. */
const LEGACY: Record<string, string> = {
  Linear: "H1_2D_P1",
  Quadratic: "H1_2D_P2",
  QuadraticPos: "H1Pos_2D_P2",
  Cubic: "H1@U_2D_P3",
  Const2D: "L2_2D_P0",
  Const3D: "L2_3D_P0",
};

interface Collection {
  readonly continuous: boolean;
  readonly order: number;
  layout(cell: Cell, order: number): Layout;
}

function collectionOf(name: string, input: Scanner): Collection {
  if (name.startsWith("NURBS")) throw outOfScope("nurbs", input.place());
  const modern = Object.hasOwn(LEGACY, name) ? LEGACY[name] : name;
  const [, space, letter, type, digits] = /^(H1|H1Pos|H1@(\w)|L2|L2_T(\d))_\dD_P(\d+)$/.exec(modern) ?? [];
  const continuous = space?.startsWith("H1");
  const usual = space === "H1Pos" ? 2 : continuous ? 1 : 0;
  const family = FAMILIES[letter ? LETTERS.indexOf(letter) : type ? Number(type) : usual];
  const order = Number(digits);
  if (!space || !family || (continuous && order === 0)) {
    const reason = `the space ${quoted(name)} is not read. Project it onto an H1 or L2 space in MFEM, and save that.`;
    throw new FormatError("unsupported-mesh", reason, input.place());
  }
  checkOrder(order);
  const layout = perCell((cell) => {
    if (order === 0) return constantLayout(cell, 0);
    const places = inOrder(lattice(cell, order).count);
    if (name === "Cubic" && cell === HEX) {
      // Its interior nodes go round each layer, not row by row.
      const { interior } = lattice(cell, order);
      [0, 1, 3, 2, 4, 5, 7, 6].forEach((from, to) => (places[interior[to]] = interior[from]));
    }
    return basisLayout(family(cell, order), places, continuous ? undefined : []);
  });
  return { continuous, order, layout };
}

/** Reads from "FiniteElementSpace" to the last value. `finite` refuses NaN and infinities. */
export function readGridFunction(input: Scanner, mesh: Connectivity, finite: boolean): ElementValues {
  const heading = input.line("FiniteElementSpace");
  if (!/^(FiniteElementSpace|MFEM\s+FiniteElementSpace\s+v1\.0)$/.test(heading)) {
    throw input.unexpected("FiniteElementSpace", heading);
  }
  input.expect("FiniteElementCollection:");
  const { continuous, order, layout } = collectionOf(input.word("the name of a space"), input);
  input.expect("VDim:");
  const stride = input.integer("the number of components", 1, 81);
  input.expect("Ordering:");
  const interleaved = input.integer("the ordering", 0, 1) === 1;
  if (heading.startsWith("MFEM")) for (const word of ["End:", "MFEM", "FiniteElementSpace", "v1.0"]) input.expect(word);

  const layouts = Array.from(mesh.cells, (_, e) => layout(cellOf(mesh, e), order));
  const nodeCount = layouts.reduce((sum, { places }) => sum + places.length, 0);
  checkLimit("nodes", nodeCount, MAX_FILE_NODES);
  const { nodeStart, ids, count } = continuous
    ? uniformNumbers(mesh, order)
    : { ...uniformLayout(mesh, order), ids: inOrder(nodeCount), count: nodeCount };
  const given = input.numbers("values for this mesh", count * stride, finite);
  const values = interleaved ? given : given.map((_, i) => given[(i % stride) * count + Math.floor(i / stride)]);
  return { layouts, start: nodeStart, ids, values, stride };
}
