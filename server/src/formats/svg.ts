/** Draws a 2D mesh: edges as Bézier curves, elements coloured by order. */
import { lagrangeLine } from "../fem/basis";
import { SEGMENT } from "../fem/cells";
import { lobattoPoints } from "../fem/points";
import { facetCoordinates } from "../mesh/builder";
import { cellOf, type Mesh } from "../mesh/mesh";
import { orderCounts } from "../mesh/quality";
import { boxAround } from "../numerics/box";
import { FormatError } from "./error";
import type { FileGroups } from "./groups";
import { escaped, type Sink } from "./sink";

/** For orders from 1 up, as in the preview: a pale ground, then colours after Okabe and Ito's colour-blind-safe set. */
const COLOURS = "#eef1f4 #6fc0ed #26b38c #f0b033 #f0e442 #d55e00 #cc79a7 #0072b2 #888888 #555555".split(" ");
const INK = "#1f2933";
/** In pixels: the longer side of the drawing, the margin, the legend's width and its rows' height. */
const [SIZE, MARGIN, LEGEND, ROW] = [800, 20, 210, 26];
/** How far, in pixels, a cubic may stray from an edge of higher order. */
const STRAY = 1e-3;

type Point = readonly [number, number];

const pair = ([x, y]: Point): string => `${Number(x.toFixed(4))} ${Number(y.toFixed(4))}`;

/** Path commands for an edge, given by its nodes in pixels, from its first node on. */
function edgePath(nodes: Float64Array): string {
  const order = nodes.length / 2 - 1;
  if (order === 1) return `L${pair([nodes[2], nodes[3]])}`;
  const weights = new Float64Array(order + 1);
  const at = (t: number, times: number): Point => {
    lagrangeLine(lobattoPoints(SEGMENT, order).points, t, times, weights, 0);
    const along = (axis: number): number => weights.reduce((sum, weight, i) => sum + weight * nodes[2 * i + axis], 0);
    return [along(0), along(1)];
  };
  const ahead = ([x, y]: Point, [dx, dy]: Point, by: number): Point => [x + by * dx, y + by * dy];
  // Hermite's cubic is the edge itself up to order 3; above that it is halved until it is close.
  const piece = (from: number, to: number): string => {
    const length = to - from;
    const [a, d] = [at(from, 0), at(to, 0)];
    const [b, c] = [ahead(a, at(from, 1), length / 3), ahead(d, at(to, 1), -length / 3)];
    const strays = (s: number): boolean => {
      const cubic = (k: number): number =>
        (1 - s) ** 3 * a[k] + 3 * s * (1 - s) * ((1 - s) * b[k] + s * c[k]) + s ** 3 * d[k];
      const [x, y] = at(from + s * length, 0);
      return Math.hypot(cubic(0) - x, cubic(1) - y) > STRAY;
    };
    if (order <= 3 || length < 1 / 64 || ![0.25, 0.5, 0.75].some(strays)) return `C${pair(b)} ${pair(c)} ${pair(d)}`;
    return piece(from, from + length / 2) + piece(from + length / 2, to);
  };
  return piece(0, 1);
}

export function writeSvg(mesh: Mesh, { faces }: FileGroups, out: Sink): void {
  if (mesh.dimension !== 2) {
    throw new FormatError("cannot-write", "an .svg shows a 2D mesh, and this one is 3D. Use .html or .vtu.");
  }
  const { min, max } = boxAround(mesh.nodes, 2);
  const scale = SIZE / (Math.max(max[0] - min[0], max[1] - min[1]) || 1);
  const pixels = (x: number, i: number): number => MARGIN + scale * (i % 2 ? max[1] - x : x - min[0]);
  const drawn = { ...mesh, nodes: mesh.nodes.map(pixels) };
  const trace = (element: number, facet: number, move: boolean): string => {
    const nodes = facetCoordinates(drawn, element, facet);
    return (move ? `M${pair([nodes[0], nodes[1]])}` : "") + edgePath(nodes);
  };
  const counts = Object.entries(orderCounts(mesh));
  const legendLeft = Math.ceil(scale * (max[0] - min[0])) + 2 * MARGIN;
  const width = legendLeft + LEGEND;
  const height = Math.ceil(Math.max(scale * (max[1] - min[1]), ROW * counts.length)) + 2 * MARGIN;
  const stroke = Number(Math.min(0.8, 25 / Math.sqrt(mesh.cells.length)).toPrecision(2));

  out.text('<?xml version="1.0" encoding="UTF-8"?>\n');
  out.text(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" `);
  out.text(`viewBox="0 0 ${width} ${height}" stroke-linejoin="round" stroke-linecap="round">\n`);
  out.text(`<rect width="${width}" height="${height}" fill="#fff"/>\n`);
  for (const [order] of counts) {
    out.text(`<g id="order-${order}" fill="${COLOURS[+order - 1]}" stroke="${INK}" stroke-width="${stroke}">\n`);
    mesh.orders.forEach((own, e) => {
      if (own !== +order) return;
      const sides = cellOf(mesh, e).facets.map((_, facet) => trace(e, facet, facet === 0));
      out.text(`<path d="${sides.join("")}Z"/>\n`);
    });
    out.text("</g>\n");
  }
  for (const { name, members } of faces) {
    out.text(`<path fill="none" stroke="${INK}" stroke-width="${2.5 * stroke}" d="`);
    for (const { element, facet } of members) out.text(trace(element, facet, true));
    out.text(`"><title>${escaped(name)}</title></path>\n`);
  }
  out.text(`<g id="legend" font-family="sans-serif" font-size="15" fill="${INK}">\n`);
  counts.forEach(([order, count], row) => {
    const top = MARGIN + ROW * row;
    out.text(`<rect x="${legendLeft}" y="${top}" width="18" height="18" fill="${COLOURS[+order - 1]}" `);
    out.text(`stroke="${INK}" stroke-width="0.8"/>`);
    const label = `order ${order}: ${count} element${count === 1 ? "" : "s"}`;
    out.text(`<text x="${legendLeft + 26}" y="${top + 14}">${label}</text>\n`);
  });
  out.text("</g>\n</svg>\n");
}
