/** Holds a mesh that exists, made or read, against the profiles of its solver. */
import { CELLS } from "../fem/cells";
import type { ReadMesh } from "../formats/assembly";
import { placeOf, withTrueOrders } from "../formats/assembly/conformity";
import { maxOrderOf, type MeshTraits, obstacleFor, orderLimitText } from "../formats/solvers/limits";
import type { SolverProfile } from "../formats/solvers/profiles";
import { asSerendipity } from "../formats/solvers/serendipity";
import { type Finding, InputError, type Span } from "../geometry/source";
import { highestOrder, type Mesh } from "../mesh/mesh";
import { changeOrders } from "../mesh/space";
import { invalidElements } from "../verify/validity";

/** An order is spare where lowering it moves no node by more than this share of the largest coordinate. */
const SAME_SHAPE = 1e-11;

export function traitsOf(mesh: Mesh): MeshTraits {
  return {
    dimension: mesh.dimension,
    cells: Array.from(new Set(mesh.cells), (id) => CELLS[id].name),
    regions: Array.from(new Set(mesh.regions), (region) => mesh.regionGroups[region].name),
  };
}

/** Throws an InputError unless every profile takes the mesh's traits and its orders. */
export function requireTaken(mesh: Mesh, profiles: readonly SolverProfile[], traits: MeshTraits, span?: Span): void {
  const order = highestOrder(mesh);
  for (const profile of profiles) {
    const obstacle = obstacleFor(profile, traits);
    if (obstacle) throw new InputError("solver-mismatch", obstacle.message, span);
    if (order <= maxOrderOf(profile, traits)) continue;
    const message = `${orderLimitText(profile, traits)}, and this mesh has order ${order}. Make it again at the lower order.`;
    throw new InputError("solver-mismatch", message, span);
  }
}

/** Lowers the orders that are too high, where the elements are flat enough for that to change nothing. */
function withoutSpareOrders(mesh: Mesh, limit: number): Mesh {
  if (limit === 0 || highestOrder(mesh) <= limit) return mesh;
  const reach = mesh.nodes.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const orders = mesh.orders.map((order) => Math.min(order, limit));
  const lowered = withTrueOrders(mesh, orders, SAME_SHAPE * reach);
  return lowered ? changeOrders(lowered, lowered.orders) : mesh;
}

function requireValid(mesh: Mesh, message: (count: number, place: string) => string): void {
  const invalid = invalidElements(mesh);
  if (invalid.length > 0) throw new InputError("solver-mismatch", message(invalid.length, placeOf(mesh, invalid[0])));
}

/** A mesh from a file, as its solver will have it. Throws an InputError where the solver cannot take it. */
export function convertedFor(profiles: readonly SolverProfile[], read: ReadMesh): ReadMesh {
  if (profiles.length === 0) return read;
  const traits = traitsOf(read.mesh);
  const lowered = withoutSpareOrders(read.mesh, Math.min(...profiles.map((profile) => maxOrderOf(profile, traits))));
  requireTaken(lowered, profiles, traits);
  requireValid(
    lowered,
    (count, place) => `${count} of the elements are inverted, the first at ${place}, and no solver takes those.`,
  );
  const findings = [...read.findings];
  const note = (severity: Finding["severity"], message: string): number =>
    findings.push({ severity, code: "solver-adjusted", message });
  if (lowered !== read.mesh)
    note("info", `The mesh is lowered to order ${highestOrder(lowered)}, which keeps its shape.`);
  if (!profiles.some(({ serendipity }) => serendipity)) return { mesh: lowered, findings };

  const { mesh, shift } = asSerendipity(lowered);
  if (shift === 0) return { mesh, findings };
  const cause = "An .inp has no nodes within faces or elements.";
  requireValid(
    mesh,
    (count, place) => `${cause} Without them ${count} of the elements are inverted, the first at ${place}.`,
  );
  note(
    "warning",
    `${cause} Without them the mesh moves by up to ${Number(shift.toPrecision(2))}. The report is of the moved mesh.`,
  );
  return { mesh, findings };
}
