import type { Context } from "../commands";
import { formatNumber, formatQuality } from "../model/numbers";
import type { Hit, Mark } from "../model/session";
import { fill, html, type Child, type Part } from "./dom";

const GAP = 16;

function row(name: string, value: string): Child[] {
  return [html("dt", {}, name), html("dd", {}, value)];
}

function describe(
  { frame: { mesh, hovered }, session }: Context,
  { element, face }: Hit | Mark,
  heading: string,
): Child[] {
  const { name, order } = mesh.kind(element);
  const [error, distance] = [mesh.errors[element], mesh.distances[element]];
  const centre = mesh.centre
    .slice(0, mesh.dimension)
    .map((at, a) => formatNumber(at + mesh.centroids[3 * element + a], 4));
  return [
    html("b", {}, `${heading} ${element + 1}`),
    html("small", {}, ` ${name}`),
    html(
      "dl",
      {},
      ...row("order", String(order)),
      ...row("quality", formatQuality(mesh.quality[element])),
      ...row("size", formatNumber(mesh.sizes[element])),
      ...(distance >= 0 ? row("distance", formatNumber(distance)) : []),
      ...(error >= 0 ? row("fit error", formatNumber(error)) : []),
      ...row("region", mesh.regionNames[mesh.regions[element]]),
      ...(face ? row("facet", mesh.groupNames[face.group]) : []),
      ...row("at", centre.join(", ")),
    ),
    face?.origin && hovered && session.source === "spec" && html("small", {}, "Click to select its shape"),
  ];
}

/** Describes the element under the pointer, or else the marked one. */
export function tooltip(): Part & { pointer?: readonly [number, number] } {
  const element = html("div", { id: "tooltip", class: "card", role: "status" });
  return {
    element,
    update(context) {
      const { hovered, marked, viewport } = context.frame;
      // It would cover the ruler, or the face that is being named.
      const hit = context.session.ruler || context.frame.draft?.wanted ? undefined : (hovered ?? marked);
      element.hidden = !hit;
      if (!hit) return;
      const rank = hit.element === marked?.element ? marked.rank : undefined;
      const heading = rank === undefined ? "Element" : `Worst${rank > 0 ? ` no. ${rank + 1}` : ""}: element`;
      fill(element, ...describe(context, hit, heading));
      const room = [viewport.width, viewport.height];
      const [x, y] = [element.offsetWidth, element.offsetHeight].map((size, a) => {
        if (!hovered || !this.pointer) return room[a] - size - GAP / 2;
        const at = this.pointer[a];
        return Math.max(0, at + GAP + size > room[a] ? at - GAP - size : at + GAP);
      });
      element.style.translate = `${x}px ${y}px`;
    },
  };
}
