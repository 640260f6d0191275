/** Boundary recovery: flips and splits the edges of a surface until each of its facets is one of the tets'. */
import { rounded } from "../../numerics/rounding";
import type { EditableMesh } from "../../remesh/editableMesh";
import type { Delaunay } from "./delaunay";
import { clearFacet, recoverEdge } from "./piercing";
import type { SurfaceEditor } from "./surfaceEditor";
import { type Edge, flipToDelaunay, stanceOf } from "./surfaceRemesher";

/** The rounds of piercing, and the most facets there may be: a multiple of the first count, and some to spare. */
const [MOST_ROUNDS, MOST_GROWTH, SPARE_FACETS] = [80, 3, 4000];
/** Among sharp angles, Delaunay splits never end. So an edge below this share of the wanted size is left to piercing. */
const SHORTEST = 0.4;
/** So is what is still missing after this many rounds. */
const DELAUNAY_ROUNDS = 4;
/** No split is nearer to an end of its edge than this share. */
const MARGIN = 0.05;
/** For each missing facet. */
const STEPS_A_ROUND = 12;

function edgesOf({ facets }: EditableMesh, f: number): Edge[] {
  return facets.verticesOf(f).map((a, k, own) => [a, own[(k + 1) % 3]]);
}

class Recovery {
  private readonly mesh: EditableMesh;
  private readonly most: number;

  constructor(
    private readonly editor: SurfaceEditor,
    private readonly delaunay: Delaunay,
    private readonly tick: () => void,
  ) {
    this.mesh = editor.mesh;
    this.most = MOST_GROWTH * this.mesh.facets.count + SPARE_FACETS;
  }

  private readonly isMissing = (f: number): boolean => {
    const [a, b, c] = this.mesh.facets.verticesOf(f);
    return this.mesh.facets.tags[f] >= 0 && this.delaunay.cells.find(a, b, c) < 0;
  };

  /** Flips each missing edge whose other diagonal the tets have, and returns the facets that are still missing. */
  private missingFacets(): number[] {
    const { mesh, editor } = this;
    const { cells } = this.delaunay;
    this.tick();
    const suspects = mesh.facets.all().filter(this.isMissing);
    for (const f of suspects) {
      for (const [a, b] of edgesOf(mesh, f)) {
        const apexes = cells.joins(a, b) ? undefined : editor.apexes(a, b);
        if (apexes && cells.joins(apexes[0], apexes[1]) && editor.flip(a, b, apexes))
          suspects.push(...mesh.facets.star(apexes[0], apexes[1]));
      }
    }
    return [...new Set(suspects)].filter(this.isMissing);
  }

  /** Its missing edges, or else its longest. */
  private edgesToSplit(f: number): Edge[] {
    const missing = edgesOf(this.mesh, f).filter(([a, b]) => !this.delaunay.cells.joins(a, b));
    const { a, b } = stanceOf(this.mesh, f);
    return missing.length > 0 ? missing : [[a, b]];
  }

  /**
   * Where to split an edge: level with the vertex that is most in its way. Then the vertices on the two sides of a narrow
   * face stand in pairs, and those of a sharp wedge on circles around its tip, and neither asks for further splits.
   */
  private shareFor(a: number, b: number): number {
    const { mesh } = this;
    const { cells } = this.delaunay;
    const length = mesh.length(a, b);
    const cosineAt = (v: number): number => {
      const [p, q] = [mesh.length(v, a), mesh.length(v, b)];
      return rounded((p * p + q * q - length * length) / (2 * p * q));
    };
    const blocker = cells
      .link([...cells.star(a), ...cells.star(b)], a, b)
      .reduce((u, v) => (cosineAt(v) < cosineAt(u) ? v : u));
    if (cosineAt(blocker) > -0.5) return 0.5;
    const [isTipA, isTipB] = [a, b].map((end) => mesh.entityDimensions[end] === 0 && mesh.facets.joins(end, blocker));
    const fromA = isTipA === isTipB ? mesh.length(blocker, a) > mesh.length(blocker, b) : isTipA;
    const share = fromA ? mesh.length(blocker, a) / length : 1 - mesh.length(blocker, b) / length;
    return Math.max(MARGIN, Math.min(1 - MARGIN, share));
  }

  /** Splits edges, and keeps the tets Delaunay. Returns false if a vertex finds no place among them. */
  private split(edges: Edge[]): boolean {
    const { editor, delaunay } = this;
    const { facets, ridges } = this.mesh;
    // What is missing beside a ridge mostly follows from the ridge, so other edges wait for the splits at their ends.
    const busy = new Set<number>();
    for (const [a, b] of edges.sort((e, f) => Number(ridges.joins(...f)) - Number(ridges.joins(...e)))) {
      if (!facets.joins(a, b) || (!ridges.joins(a, b) && (busy.has(a) || busy.has(b)))) continue;
      const v = editor.split(a, b, this.shareFor(a, b));
      if (!delaunay.place(v, delaunay.cells.first[a] >> 2)) return false;
      flipToDelaunay(editor, editor.edgesOpposite(v), (c, d) => delaunay.cells.joins(c, d));
      for (const u of facets.link(facets.star(v), v)) busy.add(u);
    }
    return true;
  }

  /** Splits what is missing and not too small. */
  refine(): boolean {
    const { mesh } = this;
    const isLong = ([a, b]: Edge): boolean =>
      rounded(mesh.length(a, b) / Math.min(mesh.sizes[a], mesh.sizes[b])) > SHORTEST;
    for (let round = 0; round < DELAUNAY_ROUNDS; round++) {
      const edges = this.missingFacets().flatMap((f) => this.edgesToSplit(f));
      if (edges.length === 0) break;
      if (!this.split(edges.filter(isLong))) return false;
    }
    return true;
  }

  /** Takes one step towards a missing facet. */
  private clear(f: number, mayFlip: boolean): boolean {
    const { editor, delaunay } = this;
    const edge = edgesOf(this.mesh, f).find(([a, b]) => !delaunay.cells.joins(a, b));
    return edge ? recoverEdge(editor, delaunay, ...edge) : clearFacet(editor, delaunay, f, mayFlip);
  }

  pierce(): boolean {
    for (let round = 0; round < MOST_ROUNDS && this.mesh.facets.count < this.most; round++) {
      const missing = this.missingFacets();
      if (missing.length === 0) return true;
      for (const f of missing) {
        // Flips for one facet may undo those for another, so some rounds only split.
        for (let step = 0; step < STEPS_A_ROUND && this.isMissing(f); step++)
          if (!this.clear(f, round % 8 !== 7)) return false;
      }
    }
    return false;
  }
}

/** Returns false if it has to give up. */
export function recoverFacets(editor: SurfaceEditor, delaunay: Delaunay, tick: () => void): boolean {
  const recovery = new Recovery(editor, delaunay, tick);
  return delaunay.build(tick) && recovery.refine() && recovery.pierce();
}
