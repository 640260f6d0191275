/** From the triangles of a solid to an editable mesh that has classified facets, and no cells yet. */
import type { Triangulation } from "../../geometry/data/solid/triangulation";
import { Plane } from "../../geometry/levelSets/plane";
import { unitNormal } from "../../geometry/projection";
import type { LevelSet } from "../../geometry/shape";
import { faceOfPatch, SHALLOW } from "../../model/entities";
import { OUTSIDE } from "../../model/zones";
import { freedomWithin } from "../../numerics/freedom";
import { once } from "../../numerics/once";
import { vertexAt } from "../../numerics/triangulation";
import { dot, minus, unit } from "../../numerics/vectors";
import { Classifier } from "../../remesh/classify";
import { EditableMesh, type Support } from "../../remesh/editableMesh";

/** A ridge is on a rim if its ends are within this share of its length of it. */
const ON_RIM = 0.03;

/** Reads creases and corners from the file's own edges, where the patches that are carried on past them are no guide. */
export class FacetClassifier extends Classifier {
  override readonly isSettled = true;
  /** The vertices that stay, though they may have only two ridges. */
  readonly corners: Set<number>;

  constructor(
    mesh: EditableMesh,
    private readonly triangulation: Triangulation,
  ) {
    super(mesh);
    this.corners = new Set(triangulation.corners);
  }

  /** A rim that is shallow anywhere is held by its wall all along, so that it stays one curve. */
  protected override carriersOf(supports: readonly Support[], a: number, b: number): LevelSet[] {
    const { mesh } = this;
    const [one, other] = supports.toSorted((p, q) => Number(q.flat) - Number(p.flat));
    if (!one.face || !other.face) return super.carriersOf(supports, a, b);
    const [from, to] = [mesh.point(a), mesh.point(b)];
    const wall = this.triangulation.wallOf(one.face.patch!, other.face.patch!);
    if (wall && [from, to].every(([x, y, z]) => wall.distance(x, y, z) < ON_RIM * mesh.length(a, b)))
      return [one.surface, wall.shallowest > SHALLOW && !other.flat ? wall : other.surface];
    // A merge has made this ridge. It stays where it is, since the rims nearby would drag it across its faces.
    const across = freedomWithin([unit(minus(to, from))], 3);
    return [0, 1].map((k) => new Plane(vertexAt(from, 0), vertexAt(across, k)));
  }

  protected override entityDimensionIn3D(v: number, star: number[]): number {
    const dimension = super.entityDimensionIn3D(v, star);
    return dimension === 1 && this.corners.has(v) ? 0 : dimension;
  }
}

/** `grid` gives the lengths of edges, and its sides where the outside is kept. */
export function loadFacets(
  grid: EditableMesh,
  triangulation: Triangulation,
): { mesh: EditableMesh; classifier: FacetClassifier } {
  const { model } = grid;
  const { surface, patchOf } = triangulation;
  const mesh = new EditableMesh(model, grid.sizeField);
  const { history, facets, supports } = mesh;
  const [shortest, longest] = [grid.shortest, grid.longest].map(
    (lengths) => lengths.subarray(0, grid.vertexCount).toSorted()[grid.vertexCount >> 1],
  );
  const addVertex = (point: ArrayLike<number>): number => {
    const v = mesh.addVertex(point);
    [mesh.shortest[v], mesh.longest[v]] = [shortest, longest];
    mesh.resize(v);
    return v;
  };
  for (let v = 0; 3 * v < surface.points.length; v++) addVertex(vertexAt(surface.points, v));
  if (model.zones[OUTSIDE].kept) {
    const copyOf = once((v: number) => addVertex(grid.point(v)));
    supports.push(...grid.supports);
    for (const f of grid.facets.all()) history.add(facets, grid.facets.verticesOf(f).map(copyOf), grid.facets.tags[f]);
  }
  const supportOf = once((patch: number) =>
    once((outward: number) => {
      const face = { ...faceOfPatch(model, patch, outward, model.patches[patch].origin), marks: [] };
      return supports.push({ surface: face.surface, flat: face.flat, face }) - 1;
    }),
  );
  patchOf.forEach((patch, f) => {
    const vertices = Array.from(surface.corners.subarray(3 * f, 3 * f + 3));
    const { flat, surface: plane } = model.patches[patch];
    // Faces that look opposite ways may share a plane.
    const outward = flat && dot(unitNormal(plane, mesh.point(vertices[0])), vertexAt(surface.normals, f)) < 0 ? -1 : 1;
    history.add(facets, outward > 0 ? vertices : vertices.reverse(), supportOf(patch)(outward));
  });
  const classifier = new FacetClassifier(mesh, triangulation);
  classifier.classifyAll();
  history.commit(false);
  mesh.touched.fill(0);
  return { mesh, classifier };
}
