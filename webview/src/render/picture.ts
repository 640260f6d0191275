/** What goes into a frame, layer by layer. */
import type { SceneGeometry } from "../../../server/src/protocol";
import type { Drawing, Lines, Nodes } from "../drawing/drawing";
import { drawCurves, drawElements, drawLines, elementNodes } from "../drawing/flat";
import { ExactSurface } from "../drawing/outline";
import { pickFace, pickTriangle } from "../drawing/pick";
import { sheetFor, type Sheet } from "../drawing/sheet";
import { drawFacets, facetNodes } from "../drawing/solid";
import { axesOf, pixelSize, pointUnder } from "../model/camera";
import { cutCoordinate } from "../model/cut";
import { memo } from "../model/memo";
import type { Mesh } from "../model/mesh";
import type { Frame, Hit } from "../model/session";
import { liesWithin, shapesCutInto } from "../model/shapes";
import { hiddenAmong } from "../model/subsets";
import { unpack } from "../model/unpack";
import { clamp, diagonal } from "../model/vector";
import type { Canvas } from "./canvas";
import { dots, faces, lines, type Drawable } from "./objects";

export const INK = 0x14181f;
export const CONSTRAINED = 0xc2340a;
const HIGHLIGHT = 0xffd21f;
const WHITE = 0xffffff;
/** How near the pointer must come to a 2D facet, in pixels. */
const FACET_REACH = 7;
/** How far what lies on a face comes towards the eye, as a share of the view's span. */
const LIFT = 4e-3;
/** The elements that the histogram shows are outlined while they are at most this share of the mesh. */
const FEW = 0.02;

function ownedBy({ ends, owners }: Lines, wanted: (owner: number) => boolean): number[] {
  return ends.filter((_, i) => wanted(owners[Math.floor(i / 6)]));
}

/** A line with a dark casing, which shows on any colour. */
function cased(ends: readonly number[], width: number, colour: number): Drawable[] {
  return [lines(ends, width + 2.2, { colour: INK, onTop: true }), lines(ends, width, { colour, onTop: true })];
}

function lifted(objects: readonly Drawable[], { mesh, camera, bounds }: Frame): void {
  const lift = mesh.dimension === 3 ? LIFT * Math.min(diagonal(bounds), 2 * camera.span) : 0;
  for (const { material } of objects) material.uniforms.lift.value = lift;
}

export class Picture {
  /** Only in 2D. */
  private sheet: Sheet | undefined;
  private readonly curves = memo(drawCurves);
  private readonly surface = memo((...from: ConstructorParameters<typeof ExactSurface>) => new ExactSurface(...from));
  private readonly drawing = memo(
    (mesh: Mesh, shown: Uint8Array, slots: readonly number[], shrink: boolean, sheet: Sheet | undefined) =>
      sheet ? drawElements(mesh, shown.keys(), (e) => shown[e] > 0, sheet) : drawFacets(mesh, slots, shrink),
  );

  constructor(private readonly canvas: Canvas) {}

  draw(frame: Frame): void {
    const { mesh, geometry, camera, viewport, view, theme } = frame;
    this.canvas.resize(viewport);
    const drawing = this.drawingOf(frame);
    // The side of a typical element in pixels. Edges fade and nodes dwindle before they would blot out the colours.
    const side = diagonal(mesh.bounds) / (2 * mesh.count) ** (1 / mesh.dimension) / pixelSize(camera, viewport);
    this.addMesh(frame, drawing, side);
    if (geometry && view.background) this.addBackground(frame, geometry);
    // A boundary's own colour goes over the exact curve, which would hide it.
    if (!frame.colouring.ofFace) this.addBoundary(frame, drawing);
    if (geometry && view.surface) this.addSurface(frame, geometry);
    if (frame.colouring.ofFace) this.addBoundary(frame, drawing);
    if (geometry && frame.highlight.length > 0) this.addHighlight(frame, geometry);
    if (view.nodes) this.addNodes(frame, drawing, side);
    if (view.qualityBins) this.addFound(frame, drawing);
    this.addPicked(frame, drawing);
    this.addOutline("marked", frame, drawing, frame.marked?.element, HIGHLIGHT);
    this.addOutline("hovered", frame, drawing, frame.hovered?.element, WHITE);
    this.canvas.draw(camera, viewport, frame.bounds, theme.background);
  }

  /** What is under a pixel, or in 2D within some pixels of it. */
  pick(frame: Frame, x: number, y: number, pixels = FACET_REACH): Hit | undefined {
    const { mesh, camera, viewport } = frame;
    const drawing = this.drawingOf(frame);
    const point = pointUnder(camera, viewport, x, y);
    const under = pickTriangle(drawing, point, camera);
    const reach = pixels * pixelSize(camera, viewport);
    const near = mesh.dimension === 2 ? pickFace(drawing, point, reach) : (under?.slot ?? -1);
    const slot = under?.slot ?? near;
    if (slot < 0) return undefined;
    const at = mesh.dimension === 2 ? ([point[0], point[1], 0] as const) : under!.point;
    return { element: mesh.slotElements[slot], face: mesh.faces.get(near), point: at };
  }

  private drawingOf({ mesh, shown, slots, view, camera, viewport }: Frame): Drawing {
    this.sheet = mesh.dimension === 2 ? sheetFor(camera, viewport, this.sheet) : undefined;
    return this.drawing(mesh, shown, slots, view.shrink, this.sheet);
  }

  private addMesh({ mesh, colouring, view, theme }: Frame, drawing: Drawing, side: number): void {
    this.canvas.layer("faces", drawing.origin, [drawing, colouring], () => [
      faces(drawing, (slot) => {
        const face = mesh.dimension === 3 && mesh.faces.get(slot);
        return face && colouring.ofFace ? colouring.ofFace(face) : colouring.ofElement(mesh.slotElements[slot]);
      }),
    ]);
    if (!view.edges) return;
    const [edges] = this.canvas.layer("edges", drawing.origin, [drawing], () => [
      lines(drawing.edges, 1, { colour: INK }),
    ]);
    // In 3D each edge is drawn by two facets.
    const strength = theme.contrast ? 1 : mesh.dimension === 2 ? 0.62 : 0.42;
    edges.material.uniforms.opacity.value = strength * clamp(side / 9, 0.15, 1);
  }

  private addBoundary(frame: Frame, drawing: Drawing): void {
    const { mesh, colouring, view } = frame;
    const objects = this.canvas.layer("boundary", drawing.origin, [drawing, colouring, view.hiddenGroups], () => {
      const { ofFace } = colouring;
      const names = hiddenAmong(mesh.groupsInUse, view.hiddenGroups);
      const hidden = mesh.groupNames.map((name) => names.includes(name));
      const isShown = (slot: number): boolean => !hidden[mesh.faces.get(slot)!.group];
      const ends = ownedBy(drawing.faces, isShown);
      if (!ofFace) return [lines(ends, 1.5, { colour: INK })];
      const colourOf = (slot: number): number => ofFace(mesh.faces.get(slot)!);
      const coloured = [...new Set(drawing.faces.owners.map(colourOf))].map((colour) =>
        lines(
          ownedBy(drawing.faces, (slot) => isShown(slot) && colourOf(slot) === colour),
          4,
          { colour },
        ),
      );
      return [lines(ends, 5.5, { colour: INK }), ...coloured];
    });
    lifted(objects, frame);
  }

  private addNodes({ mesh, shown, slots, view: { shrink } }: Frame, drawing: Drawing, side: number): void {
    const [constrained, free] = this.canvas.layer("nodes", drawing.origin, [drawing], () => {
      const nodes: Nodes = this.sheet ? elementNodes(mesh, shown, this.sheet) : facetNodes(mesh, slots, shrink);
      return [dots(nodes[1], CONSTRAINED, WHITE), dots(nodes[0], INK, INK)];
    });
    const size = clamp(side / 9, 2, 5.5);
    free.material.uniforms.size.value = size;
    constrained.material.uniforms.size.value = 1.7 * size;
  }

  private addBackground({ cut, theme }: Frame, geometry: SceneGeometry): void {
    const { sheet } = this;
    const packed = geometry.background.at(sheet ? 0 : cut.axis);
    if (!packed) return;
    this.canvas.layer("background", sheet?.origin ?? geometry.centre, [packed, sheet, theme], () => [
      lines(sheet ? drawLines(unpack(packed), geometry.centre, sheet) : unpack(packed), 0.8, {
        colour: theme.backgroundMesh,
        onTop: true,
      }),
    ]);
  }

  /** In 3D it is drawn as lines alone, so that the mesh keeps the colours of its legend. */
  private addSurface(frame: Frame, { surface, centre }: SceneGeometry): void {
    const { sheet } = this;
    const { camera, theme } = frame;
    const inputs = [surface, sheet, theme.surface, camera.yaw, camera.pitch];
    const objects = this.canvas.layer("surface", sheet?.origin ?? centre, inputs, () => {
      const ends =
        surface.dimension === 2
          ? this.curves(surface, centre, sheet!).ends
          : this.surface(surface).outline(axesOf(camera)[2]);
      return [lines(ends, 1.7, { colour: theme.surface })];
    });
    lifted(objects, frame);
  }

  private addHighlight(frame: Frame, { surface, centre, origins }: SceneGeometry): void {
    const { sheet } = this;
    const { highlight, camera, cut, bounds, mesh, shown } = frame;
    const inputs = [surface, sheet, highlight, camera.yaw, camera.pitch, cut, shown];
    const objects = this.canvas.layer("highlight", sheet?.origin ?? centre, inputs, () => {
      const wanted = origins.map((origin) => liesWithin(origin, highlight));
      if (surface.dimension === 2) {
        const ends = ownedBy(this.curves(surface, centre, sheet!), (origin) => wanted[origin]);
        return cased(ends, 2.4, HIGHLIGHT);
      }
      const plane = { ...cut, at: cutCoordinate(cut, bounds) - centre[cut.axis] };
      const cuts = cut.on ? shapesCutInto(mesh, shown, origins) : [];
      const ends = this.surface(surface).shapeOutline(axesOf(camera)[2], wanted, plane, cuts);
      // Thin where the mesh hides it, and bold where it is in sight.
      return [
        lines(ends, 2.6, { colour: INK, opacity: 0.35, onTop: true }),
        lines(ends, 1.2, { colour: HIGHLIGHT, opacity: 0.8, onTop: true }),
        lines(ends, 4.6, { colour: INK }),
        lines(ends, 2.4, { colour: HIGHLIGHT }),
      ];
    });
    lifted(objects, frame);
  }

  /** A few small elements would be lost in the empty picture, or under the exact surface. */
  private addFound({ shown }: Frame, drawing: Drawing): void {
    this.canvas.layer("found", drawing.origin, [drawing], () => {
      const count = shown.reduce((a, b) => a + b, 0);
      return count <= FEW * shown.length ? cased(drawing.edges, 1.2, HIGHLIGHT) : [];
    });
  }

  /** What the selector in the form picks. */
  private addPicked(frame: Frame, drawing: Drawing): void {
    const { mesh, draft, slots, view } = frame;
    const choice = draft?.wanted && draft.choices?.at(draft.choice);
    if (!choice) return;
    const objects = this.canvas.layer("picked", drawing.origin, [drawing, choice], () => {
      const faces = new Set(choice.faces);
      const isPicked = (slot: number): boolean => faces.has(mesh.faces.get(slot)?.pick?.face ?? -1);
      if (this.sheet) return cased(ownedBy(drawing.faces, isPicked), 4, HIGHLIGHT);
      const { edges } = drawFacets(mesh, slots.filter(isPicked), view.shrink);
      return [lines(edges, 3.6, { colour: INK }), lines(edges, 1.8, { colour: HIGHLIGHT })];
    });
    lifted(objects, frame);
  }

  private addOutline(
    name: string,
    { mesh, view }: Frame,
    drawing: Drawing,
    element: number | undefined,
    colour: number,
  ): void {
    if (element === undefined) return;
    this.canvas.layer(name, drawing.origin, [drawing, element], () => {
      const { edges } = this.sheet
        ? drawElements(mesh, [element], (e) => e === element, this.sheet)
        : drawFacets(mesh, mesh.slotsOf(element), view.shrink);
      return cased(edges, 1.8, colour);
    });
  }
}
