/** Tells whether the facets that an edit has made pass through others. */
import { dot } from "../../geometry/data/solid/facets";
import { boxesMeet, BoxTree, emptyBoxes, stretchBox } from "../../numerics/boxTree";
import { withRoom } from "../../numerics/lists";
import { trianglesCross } from "../../numerics/orientation";
import type { EditableMesh } from "../../remesh/editableMesh";
import { SLOTS } from "../../remesh/layout";
import { facetNormal } from "../../remesh/shape";

/** Between two sheets that face the same way lies one that does not, so normals with a higher cosine need no test. */
const ALIKE = 0.9;

/**
 * Each item of its tree holds the facets that have taken the place of one. Their boxes grow with them, and the tree is
 * built anew once as many facets have changed as there are.
 */
export class CrossingGuard {
  private tree = new BoxTree(emptyBoxes(0));
  private held: number[][] = [];
  /** By facet, its item, its box and its normal. */
  private itemOf = new Int32Array(0);
  private boxes: Float64Array = new Float64Array(0);
  private normals = new Float64Array(0);
  /** The same for the facets of the edit in hand. The last box holds them all. */
  private ownBoxes = new Float64Array(0);
  private ownNormals = new Float64Array(0);
  private readonly normal = new Float64Array(3);
  /** By item its leaf, and by node its parent. */
  private leafOf = new Int32Array(0);
  private parentOf = new Int32Array(0);
  private changes = 0;

  constructor(private readonly mesh: EditableMesh) {
    this.rebuild();
  }

  private writeBox(f: number, boxes: Float64Array, box: number): void {
    const { facets, points } = this.mesh;
    for (let a = 0; a < 3; a++) {
      const p = points[3 * facets.vertices[SLOTS * f] + a];
      const q = points[3 * facets.vertices[SLOTS * f + 1] + a];
      const r = points[3 * facets.vertices[SLOTS * f + 2] + a];
      boxes[6 * box + a] = Math.min(p, q, r);
      boxes[6 * box + 3 + a] = Math.max(p, q, r);
    }
  }

  private rebuild(): void {
    const { facets } = this.mesh;
    const all = facets.all();
    const boxes = emptyBoxes(all.length);
    [this.itemOf, this.boxes] = [new Int32Array(facets.end).fill(-1), emptyBoxes(facets.end)];
    this.normals = new Float64Array(3 * facets.end);
    all.forEach((f, item) => {
      this.writeBox(f, boxes, item);
      this.remember(f, item);
    });
    const { first, size, items } = (this.tree = new BoxTree(boxes));
    this.held = all.map((f) => [f]);
    [this.leafOf, this.parentOf, this.changes] = [new Int32Array(all.length), new Int32Array(first.length).fill(-1), 0];
    first.forEach((at, node) => {
      if (size[node] === 0) this.parentOf[at] = this.parentOf[at + 1] = node;
      for (let i = at; i < at + size[node]; i++) this.leafOf[items[i]] = node;
    });
  }

  /** Writes the outward unit normal of a facet. */
  private writeNormal(f: number, normals: Float64Array, index: number): void {
    const { mesh, normal } = this;
    const { vertices, tags } = mesh.facets;
    facetNormal(mesh, vertices[SLOTS * f], vertices[SLOTS * f + 1], vertices[SLOTS * f + 2], normal);
    const scale = (mesh.supports[tags[f]].face?.outward ?? 1) / Math.sqrt(dot(normal, 0, normal, 0));
    for (let a = 0; a < 3; a++) normals[3 * index + a] = scale * normal[a];
  }

  private remember(f: number, item: number): void {
    this.itemOf[f] = item;
    this.writeBox(f, this.boxes, f);
    this.writeNormal(f, this.normals, f);
  }

  /** Whether some facets, which are new or have moved, cross each other or any of the rest. */
  crosses(changed: readonly number[]): boolean {
    const { facets, points } = this.mesh;
    const boxes = (this.ownBoxes = withRoom(this.ownBoxes, 6 * (changed.length + 1)));
    const normals = (this.ownNormals = withRoom(this.ownNormals, 3 * changed.length));
    const all = changed.length;
    this.writeBox(changed[0], boxes, all);
    changed.forEach((f, i) => {
      this.writeBox(f, boxes, i);
      this.writeNormal(f, normals, i);
      for (let k = 0; k < 6; k++) stretchBox(boxes, all, k % 3, boxes[6 * i + k]);
    });
    const meets = (g: number, theirBoxes: Float64Array, theirNormals: Float64Array, at: number): boolean => {
      for (let i = 0; i < all; i++) {
        if (dot(normals, i, theirNormals, at) > ALIKE || changed[i] === g || !boxesMeet(boxes, i, theirBoxes, at))
          continue;
        if (trianglesCross(points, facets.vertices, SLOTS * changed[i], SLOTS * g)) return true;
      }
      return false;
    };
    let found = changed.some((g, at) => meets(g, boxes, normals, at));
    this.tree.overlapping(boxes, all, (item) => {
      for (const g of this.held[item]) {
        if (found || facets.tags[g] < 0 || this.itemOf[g] !== item || changed.includes(g)) continue;
        found = meets(g, this.boxes, this.normals, g);
      }
    });
    return found;
  }

  /** Takes in the facets that an edit has left in the place of the facet `former`. */
  update(changed: readonly number[], former: number): void {
    const { facets } = this.mesh;
    if ((this.changes += changed.length) > 2 * facets.count) return this.rebuild();
    const { tree } = this;
    const item = this.itemOf[former];
    [this.itemOf, this.boxes] = [withRoom(this.itemOf, facets.end), withRoom(this.boxes, 6 * facets.end)];
    this.normals = withRoom(this.normals, 3 * facets.end);
    for (const f of changed) {
      this.remember(f, item);
      for (let k = 0; k < 6; k++) stretchBox(tree.boxes, item, k % 3, this.boxes[6 * f + k]);
    }
    const stays = (g: number): boolean => facets.tags[g] >= 0 && this.itemOf[g] === item && !changed.includes(g);
    this.held[item] = [...this.held[item].filter(stays), ...changed];
    for (let node = this.leafOf[item]; node >= 0; node = this.parentOf[node])
      for (let k = 0; k < 6; k++) stretchBox(tree.bounds, node, k % 3, tree.boxes[6 * item + k]);
  }
}
