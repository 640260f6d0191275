import { fileGroups } from "../formats/groups";
import { solidOfMesh } from "../geometry/data/solid/solid";
import { InputError } from "../geometry/source";
import type { FileSpec } from "../language/spec";
import { curvedElement, longestEdge, middleOf } from "../mesh/facets";
import { cellOf, highestOrder, type Mesh } from "../mesh/mesh";
import { changeOrders } from "../mesh/space";
import { refineUniformly } from "../mesh/subdivide";
import type { Start } from "../model/start";
import { boxAround, diagonal } from "../numerics/box";
import { invalidElements } from "../verify/validity";
import { requireRoom } from "./memory";
import { place } from "./places";

const MAX_ORDER = 8;

/** A file need not list its boundary or its regions' interfaces, but they must keep their shape all the same. */
function withEveryFace(mesh: Mesh): Mesh {
  const groups = fileGroups(mesh).faces;
  return {
    ...mesh,
    faces: groups.flatMap(({ members }, group) => members.map((face) => ({ ...face, group }))),
    faceGroups: groups.map(({ name, tag }) => ({ name, tag })),
  };
}

/** A user's mesh as the mesh to morph. It must be valid, since no step may start from an inverted element. */
export function startFile({ file, refine }: FileSpec, given: Mesh, pInit: number, tick: () => void): Start {
  const count = given.cells.length * 2 ** (given.dimension * refine.value);
  requireRoom(count, cellOf(given, 0), Math.max(pInit, highestOrder(given)), refine.span ?? file.span);
  // Shared nodes get the same bits, whatever rounding the file's own basis left.
  let mesh = changeOrders(withEveryFace(given), given.orders);
  if (highestOrder(mesh) > MAX_ORDER) {
    const message = `${file.value} has order ${highestOrder(mesh)}, and a mesh to morph may have at most ${MAX_ORDER}.`;
    throw new InputError("unsupported-mesh", message, file.span);
  }
  const box = boxAround(mesh.nodes, mesh.dimension);
  const spacing =
    mesh.cells.reduce((sum, _, e) => sum + longestEdge(curvedElement(mesh, e)), 0) /
    mesh.cells.length /
    2 ** refine.value;
  const inverted = invalidElements(mesh);
  if (inverted.length > 0) {
    const where = place(middleOf(curvedElement(mesh, inverted[0])), { mesh, spacing });
    const some =
      inverted.length === 1
        ? "an inverted or flat element, at"
        : `${inverted.length} inverted or flat elements, the first at`;
    throw new InputError(
      "inverted-start-mesh",
      `${file.value} has ${some} ${where}. Only a valid mesh can be morphed: mend it in the program that made it.`,
      file.span,
    );
  }
  for (let times = 0; times < refine.value; times++) {
    tick();
    mesh = refineUniformly(mesh);
  }
  let solid: ReturnType<typeof solidOfMesh> | undefined;
  const holds = ([x, y, z]: Float64Array): boolean => {
    solid ??= solidOfMesh(given, Math.PI, { progress: tick, report: () => {} });
    return solid.levelSet.value(x, y, z) < -(2 * solid.gap + 1e-9 * diagonal(box));
  };
  return { mesh, box, spacing, holds };
}
