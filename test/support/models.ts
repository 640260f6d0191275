/** Models, and meshes classified on them, for the tests of single stages. */
import { gapTo } from "../../server/src/geometry/projection";
import { checkSpec } from "../../server/src/language/check";
import { curvedFacet, middleOf } from "../../server/src/mesh/facets";
import type { Mesh } from "../../server/src/mesh/mesh";
import { faceOfPatch } from "../../server/src/model/entities";
import { buildModel, type Model } from "../../server/src/model/model";
import { Inputs } from "../../server/src/pipeline/inputs";
import { tolerancesOf } from "../../server/src/pipeline/settings";
import { startGrid } from "../../server/src/pipeline/startGrid";

export const tick = () => {};

export function modelOf(text: string): Model {
  const { spec, findings } = checkSpec(text);
  if (!spec) throw new Error(findings[0].message);
  const inputs = new Inputs({ readFile: () => new Uint8Array() });
  const d = spec.dimension!;
  const start = startGrid(spec, spec.mesh?.kind === "grid" ? spec.mesh : undefined, d, () =>
    inputs.bounds(spec.geometry, d),
  );
  const shape = inputs.shape(spec.geometry, d, start.box);
  return buildModel(shape, start, {
    keep: spec.fit.keep.value,
    tolerances: tolerancesOf(spec, shape, start, inputs),
    tick,
  });
}

/** A finished mesh, with each facet that is not in a side of the grid put on the nearest patch. */
export function classifiedOn(model: Model, mesh: Mesh) {
  const faces = mesh.faces.map((face) => {
    if (/^[xyz]m(in|ax)$/.test(mesh.faceGroups[face.group].name)) return { ...face, group: model.patches.length };
    const gaps = model.patches.map(({ surface }) => gapTo(surface, middleOf(curvedFacet(mesh, face))));
    return { ...face, group: gaps.indexOf(Math.min(...gaps)) };
  });
  const fittedTo = [...model.patches.map(({ origin }, k) => faceOfPatch(model, k, 1, origin)), undefined];
  return { mesh: { ...mesh, faces, faceGroups: fittedTo.map(() => ({ name: "" })) }, fittedTo };
}
