/** Tells whether the facets that an edit has made pass through others. */
import { boxesMeet, BoxTree, emptyBoxes, stretchBox } from "../../numerics/boxTree";
import { withRoom } from "../../numerics/lists";
import { trianglesCross } from "../../numerics/orientation";
import { SLOTS } from "../../remesh/complex";
import type { EditableMesh } from "../../remesh/editableMesh";

/**
 * Each item of its tree holds the facets that have taken the place of one. Their boxes grow with them, and the tree is
 * built anew once as many facets have changed as there are.
 */
export class CrossingGuard {
  private tree = new BoxTree(emptyBoxes(0));
  private held: number[][] = [];
  /** By facet, its item and its box. */
  private itemOf = new Int32Array(0);
  private boxes: Float64Array = new Float64Array(0);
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
    all.forEach((f, item) => {
      this.writeBox(f, boxes, item);
      this.writeBox(f, this.boxes, f);
      this.itemOf[f] = item;
    });
    const { first, size, items } = (this.tree = new BoxTree(boxes));
    this.held = all.map((f) => [f]);
    [this.leafOf, this.parentOf, this.changes] = [new Int32Array(all.length), new Int32Array(first.length).fill(-1), 0];
    first.forEach((at, node) => {
      if (size[node] === 0) this.parentOf[at] = this.parentOf[at + 1] = node;
      for (let i = at; i < at + size[node]; i++) this.leafOf[items[i]] = node;
    });
  }

  /** Whether some facets, which are new or have moved, cross each other or any of the rest. */
  crosses(changed: readonly number[]): boolean {
    const { facets, points } = this.mesh;
    const { boxes } = this;
    const own = emptyBoxes(changed.length + 1);
    changed.forEach((f, i) => {
      this.writeBox(f, own, i + 1);
      for (let k = 0; k < 6; k++) stretchBox(own, 0, k % 3, own[6 * (i + 1) + k]);
    });
    const cross = (f: number, g: number): boolean => trianglesCross(points, facets.vertices, SLOTS * f, SLOTS * g);
    let found = changed.some((f) => changed.some((g) => g < f && cross(f, g)));
    this.tree.overlapping(own, 0, (item) => {
      for (const g of this.held[item]) {
        if (found || facets.tags[g] < 0 || this.itemOf[g] !== item || changed.includes(g)) continue;
        for (let i = 0; i < changed.length && !found; i++)
          found = boxesMeet(own, i + 1, boxes, g) && cross(changed[i], g);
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
    for (const f of changed) {
      this.itemOf[f] = item;
      this.writeBox(f, this.boxes, f);
      for (let k = 0; k < 6; k++) stretchBox(tree.boxes, item, k % 3, this.boxes[6 * f + k]);
    }
    const stays = (g: number): boolean => facets.tags[g] >= 0 && this.itemOf[g] === item && !changed.includes(g);
    this.held[item] = [...this.held[item].filter(stays), ...changed];
    for (let node = this.leafOf[item]; node >= 0; node = this.parentOf[node])
      for (let k = 0; k < 6; k++) stretchBox(tree.bounds, node, k % 3, tree.boxes[6 * item + k]);
  }
}
