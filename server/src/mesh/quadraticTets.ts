/** Measures all of a mesh's quadratic tets at once, in the kernels. Each result has NaN for the other elements. */
import { TET } from "../fem/cells";
import { lattice } from "../fem/lattice";
import { evenPoints } from "../fem/points";
import { currentEngine } from "../kernels/engine";
import { Operation } from "../kernels/layout";
import { Tets } from "../kernels/meshLayout";
import { invert } from "../numerics/dense";
import { ElementRuns } from "./elementRuns";
import type { Mesh } from "./mesh";

/** A thread takes so many pairs of tets. */
const GRAIN = 64;

function quadraticTetsOf({ cells, orders }: Mesh): number[] {
  const found: number[] = [];
  for (let e = 0; e < cells.length; e++) if (orders[e] === 2 && cells[e] === TET.id) found.push(e);
  return found;
}

/** `inputs` has each element's input, where the operation takes one. */
function measured(mesh: Mesh, operation: Operation, inputs?: Float64Array, divisions = 1): Float64Array {
  const results = new Float64Array(mesh.cells.length).fill(NaN);
  const all = quadraticTetsOf(mesh);
  if (all.length === 0) return results;
  const engine = currentEngine();
  engine.scope(() => {
    const [record, runs] = [engine.words(Tets.Words), new ElementRuns(engine, mesh, all)];
    const between = TET.vertices.flatMap((p) => TET.vertices.map((q) => p.map((c, a) => c + q[a])));
    record[Tets.Nodes] = runs.nodes.byteOffset;
    record[Tets.Between] = engine.words(between.map(lattice(TET, 2).nodeAt)).byteOffset;
    record[Tets.Results] = runs.results.byteOffset;
    record[Tets.IdealInverse] = engine.doubles(invert(TET.ideal, 3)).byteOffset;
    record[Tets.Points] = engine.doubles(evenPoints(TET, divisions).points).byteOffset;
    record[Tets.PointCount] = evenPoints(TET, divisions).count;
    engine.reserveScratch(Tets.ScratchBytes);
    runs.run(results, (tets) => {
      for (let k = 0; k < tets.length; k++) runs.results[k] = inputs ? inputs[tets[k]] : 0;
      engine.run(operation, Math.ceil(tets.length / 2), GRAIN, [record.byteOffset]);
    });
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
