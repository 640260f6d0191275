/** What is drawn over the picture at points of the model: the pivot, the place of a miss, and the ruler. */
import type { Point } from "../../../server/src/protocol";
import { pixelOf, pixelSize } from "../model/camera";
import { memo } from "../model/memo";
import { formatCoordinate } from "../model/numbers";
import { distance } from "../model/vector";
import { fill, html, svg, type Part } from "./dom";

type Pixel = readonly [number, number];

const ring = ([x, y]: Pixel, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const crosshair = ([x, y]: Pixel): string => `M${x - 12} ${y}h7m10 0h7M${x} ${y - 12}v7m0 10v7`;

/** A line in its casing, as wide as the picture. */
function stroke(name: string): { element: SVGElement; draw(path: string): void } {
  const paths = [svg("path", { class: "casing" }), svg("path")];
  return {
    element: svg("g", { class: name }, ...paths),
    draw: (path) => paths.forEach((each) => each.setAttribute("d", path)),
  };
}

export function markers(): Part {
  const [pivot, miss, line, aim] = ["pivot", "miss", "line", "aim"].map(stroke);
  const reading = html("div", { id: "ruler", class: "card", role: "status" });
  const read = memo((ends: readonly Point[], dimension: number, pixel: number) => {
    if (ends.length < 2)
      return fill(
        reading,
        `Click the ${ends.length ? "second" : "first"} point, or aim with the arrows and press Enter.`,
      );
    // Finer than a pixel, since an end that has snapped to a node is exact.
    const text = (length: number): string =>
      formatCoordinate(length, Math.min(pixel, distance(ends[0], ends[1]) / 1e4));
    const steps = [..."xyz"].slice(0, dimension).map((axis, a) => `Δ${axis} ${text(ends[1][a] - ends[0][a])}`);
    return fill(
      reading,
      "Distance ",
      html("b", {}, text(distance(ends[0], ends[1]))),
      " ",
      html("small", {}, `(${steps.join(", ")})`),
    );
  });
  const sheet = svg("svg", { "aria-hidden": "true" }, ...[pivot, miss, line, aim].map(({ element }) => element));
  return {
    element: html("div", { id: "markers" }, sheet, reading),
    update({ session: { picked, ruler, aiming }, frame: { mesh, camera, viewport, marked } }) {
      const at = (point: Point): Pixel => pixelOf(camera, viewport, point);
      const ends = (ruler ?? []).map(at);
      pivot.draw(picked ? ring(at(picked), 3) : "");
      miss.draw(marked?.place ? ring(at(marked.place), 14) + ring(at(marked.place), 1) : "");
      line.draw(ends.map((end) => ring(end, 3)).join("") + (ends.length === 2 ? `M${ends[0]}L${ends[1]}` : ""));
      aim.draw(aiming ? crosshair([viewport.width / 2, viewport.height / 2]) : "");
      reading.hidden = !ruler;
      if (ruler) read(ruler, mesh.dimension, pixelSize(camera, viewport));
    },
  };
}
