/** Measures all of a mesh's quadratic tets at once, in the kernels. Each result has NaN for the other elements. */
import { TET } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { evenPoints } from "../fem/points";
import { currentEngine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Tets } from "../kernels/meshLayout";
import { invert } from "../numerics/dense";
import type { Mesh } from "./mesh";

/** So many tets are in the kernels' memory at a time, and a thread takes so many pairs of them. */
const [WINDOW, GRAIN] = [4096, 64];
const COORDINATES = 30;

function quadraticTetsOf({ cells, orders }: Mesh): number[] {
  const found: number[] = [];
  for (let e = 0; e < cells.length; e++) if (orders[e] === 2 && cells[e] === TET.id) found.push(e);
  return found;
}

/** Neighbours in the mesh are copied together. */
function copyNodes({ nodes, nodeStart }: Mesh, tets: readonly number[], out: Float64Array): void {
  for (let k = 0, run = 0; k < tets.length; k++) {
    if (k + 1 < tets.length && tets[k + 1] === tets[k] + 1) continue;
    out.set(nodes.subarray(3 * nodeStart[tets[run]], 3 * nodeStart[tets[k] + 1]), COORDINATES * run);
    run = k + 1;
  }
}

/** `inputs` has each element's input, where the operation takes one. */
function measured(mesh: Mesh, operation: Operation, inputs?: Float64Array, divisions = 1): Float64Array {
  const results = new Float64Array(mesh.cells.length).fill(NaN);
  const all = quadraticTetsOf(mesh);
  if (all.length === 0) return results;
  const engine = currentEngine();
  engine.scope(() => {
    const room = Math.min(WINDOW, all.length + 1);
    const [record, nodes, own] = [engine.words(Tets.Words), engine.doubles(COORDINATES * room), engine.doubles(room)];
    const between = TET.vertices.flatMap((p) => TET.vertices.map((q) => p.map((c, a) => c + q[a])));
    record[Tets.Nodes] = nodes.byteOffset;
    record[Tets.Between] = engine.words(between.map(lattice(TET, 2).nodeAt)).byteOffset;
    record[Tets.Results] = own.byteOffset;
    record[Tets.IdealInverse] = engine.doubles(invert(TET.ideal, 3)).byteOffset;
    record[Tets.Points] = engine.doubles(evenPoints(TET, divisions).points).byteOffset;
    record[Tets.PointCount] = evenPoints(TET, divisions).count;
    engine.reserveScratch(Tets.ScratchBytes);
    for (let first = 0; first < all.length; first += WINDOW) {
      const tets = all.slice(first, first + WINDOW);
      copyNodes(mesh, tets, nodes);
      for (let k = 0; k < tets.length; k++) own[k] = inputs ? inputs[tets[k]] : 0;
      engine.run(operation, Math.ceil(tets.length / 2), GRAIN, [record.byteOffset]);
      for (let k = 0; k < tets.length; k++) results[tets[k]] = own[k];
    }
  });
  return results;
}

/** (quality / 3)³, on a lattice with `divisions` steps along each edge. */
export function cubedTetQualities(mesh: Mesh, divisions: number): Float64Array {
  return measured(mesh, Operation.TetQualities, undefined, divisions);
}

export function tetVolumes(mesh: Mesh): Float64Array {
  return measured(mesh, Operation.TetVolumes);
}

/** 1 where a quick proof shows what `provedValid` would, with any floor and with the element's perturbation. */
export function quickTetProofs(mesh: Mesh, perturbations?: Float64Array): Float64Array {
  return measured(mesh, Operation.TetProofs, perturbations);
}
