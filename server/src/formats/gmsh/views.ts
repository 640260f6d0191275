/** The fields of a Gmsh file, which Gmsh calls views. */
import type { Cell } from "../../fem/cells";
import { lobattoPoints, pointAt } from "../../fem/points";
import type { ElementList, ElementValues, FileField } from "../contents";
import { FormatError, quoted } from "../error";
import { Labels } from "../labels";
import { inOrder, type Layout, linearLayout } from "../layout";
import { checkOrder } from "../limits";
import { unquoted } from "../scanner";
import type { GmshInput } from "./input";
import { ORDER_SECTION, ORDER_VIEW } from "./types";

interface View {
  readonly section: string;
  readonly step: number;
  readonly components: number;
  readonly scheme?: string;
  /** Of a scalar view: entry i is about `labels[i]`, and has the values from `start[i]` up to `start[i + 1]`. */
  readonly labels: number[];
  readonly start: number[];
  readonly values: number[];
}

interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
}

/** Gmsh's number for each family of elements. */
const FAMILIES: Partial<Record<Cell["name"], number>> = { triangle: 3, quad: 4, tet: 5, prism: 7, hex: 8 };

/** Function i is Σ_j coefficients[i, j]·u^exponents[j, 0]·v^exponents[j, 1]…, on Gmsh's own reference cell. */
function schemeLayout(cell: Cell, [coefficients, exponents]: Matrix[]): Layout {
  const terms = Array.from({ length: exponents.rows }, (_, j) =>
    cell.axes.map((_, a) => (a < exponents.columns ? exponents.values[j * exponents.columns + a] : 0)),
  );
  const degreeOf = (term: number[]): number =>
    Math.max(...cell.factors.map((axes) => axes.reduce((sum, a) => sum + term[a], 0)));
  const order = terms.reduce((most, term) => Math.max(most, Math.ceil(degreeOf(term)) || 0), 1);
  checkOrder(order);
  const points = lobattoPoints(cell, order);
  const { rows, columns } = coefficients;
  // Gmsh's segments run from −1 to 1.
  const centred = cell.factors.filter(({ length }) => length === 1).flat();
  const table = Array.from({ length: points.count }, (_, q) => {
    const point = pointAt(points, q).map((t, a) => (centred.includes(a) ? 2 * t - 1 : t));
    const powers = terms.map((term) => term.reduce((product, exponent, a) => product * point[a] ** exponent, 1));
    return new Float64Array(rows).map((_, i) =>
      powers.reduce((sum, power, j) => sum + power * coefficients.values[i * columns + j], 0),
    );
  });
  const convert: Layout["convert"] = (values) =>
    Float64Array.from(table, (row) => row.reduce((sum, weight, i) => sum + weight * values[i], 0));
  return { cell, order, places: inOrder(rows), corners: [], convert };
}

export class Views {
  private readonly views = new Map<string, View>();
  /** By the scheme's name and the family. */
  private readonly schemes = new Map<string, Matrix[]>();

  constructor(private readonly input: GmshInput) {}

  /** Reads a section if it belongs to a view. */
  read(section: string): boolean {
    if (section === "InterpolationScheme") this.readScheme();
    else if (section === ORDER_SECTION) this.readOrders();
    else if (["NodeData", "ElementData", "ElementNodeData"].includes(section)) this.readData(section);
    else return false;
    return true;
  }

  fields(elements: ElementList, labels: readonly number[], nodes: Labels, nodeCount: number): Map<string, FileField> {
    const fields = new Map<string, FileField>();
    for (const [name, view] of this.views) {
      const spread = (index: Labels, count: number): Int32Array => {
        const entries = new Int32Array(count).fill(-1);
        view.labels.forEach((label, entry) => {
          if (index.indexOf(label) >= 0) entries[index.indexOf(label)] = entry;
        });
        return entries;
      };
      const valuesOf = (entries: Int32Array): Float64Array =>
        new Float64Array(entries.length).map((_, i) => view.values[entries[i]] ?? NaN);
      const load = (): ElementValues => {
        if (view.section === "NodeData") return onNodes(elements, valuesOf(spread(nodes, nodeCount)));
        const entries = spread(new Labels(labels), labels.length);
        if (view.section === "ElementData") return elements.constant(valuesOf(entries));
        return this.onElementNodes(name, view, elements, entries, labels);
      };
      fields.set(name, { components: view.components, constant: view.section === "ElementData", load });
    }
    return fields;
  }

  private onElementNodes(
    name: string,
    view: View,
    elements: ElementList,
    entries: Int32Array,
    labels: readonly number[],
  ): ElementValues {
    const bySchemes = new Map<Cell, Layout>();
    const layouts = elements.layouts.map((own, e) => {
      const { cell } = own;
      const matrices = this.schemes.get(`${view.scheme} ${FAMILIES[cell.name]}`);
      if (matrices && !bySchemes.has(cell)) bySchemes.set(cell, schemeLayout(cell, matrices));
      const count = view.start[entries[e] + 1] - view.start[entries[e]] || 0;
      const choices = matrices ? [bySchemes.get(cell)!] : [own, linearLayout(cell, 0)];
      const layout = choices.find(({ places }) => places.length === count);
      if (layout) return layout;
      const reason = `the field ${quoted(name)} has ${count} values on element ${labels[e]}, which needs ${choices[0].places.length}.`;
      throw new FormatError("unusable-field", reason);
    });
    const values = new Float64Array(view.values);
    return {
      layouts,
      start: entries.map((entry) => view.start[entry]),
      ids: inOrder(values.length),
      values,
      stride: 1,
    };
  }

  private readOrders(): void {
    const count = this.input.count("orders", 2);
    const values = Array.from({ length: count }, () => this.input.integer("an order"));
    const [labels, start] = [values.map((_, i) => i + 1), [...values.keys(), count]];
    this.views.set(ORDER_VIEW, { section: "ElementData", step: 0, components: 1, labels, start, values });
  }

  private readScheme(): void {
    const { input } = this;
    const name = unquoted(input.line("the scheme's name"));
    for (let left = input.count("element families", 4); left > 0; left--) {
      const family = input.integer("an element family");
      const matrices = Array.from({ length: input.integer("the number of matrices", 2, 4) }, (): Matrix => {
        const [rows, columns] = [
          input.integer("a number of rows", 1, 1331),
          input.integer("a number of columns", 1, 1331),
        ];
        return { rows, columns, values: input.numbers("entries of a matrix", rows * columns, true) };
      });
      if (matrices[0].columns !== matrices[1].rows) throw input.corrupt("the scheme's matrices do not fit each other.");
      this.schemes.set(`${name} ${family}`, matrices);
    }
  }

  private readData(section: string): void {
    const { input } = this;
    const strings = Array.from({ length: input.count("string tags", 2) }, () => unquoted(input.line("a string tag")));
    input.numbers("real tags", input.count("real tags", 2));
    const tags = input.numbers("integer tags", input.integer("the number of integer tags", 3));
    const [step, components] = [tags[0], input.checkInteger("the number of components", tags[1], 1)];
    const count = input.checkRoom("values", input.checkInteger("the number of values", tags[2]), 2 + 2 * components);
    input.startData();
    // The last time step counts. Partitions of one step add to each other.
    const name = strings[0] || "unnamed";
    let view = this.views.get(name);
    if (view?.section !== section || view.step !== step || view.components !== components) {
      this.views.set(
        name,
        (view = { section, step, components, scheme: strings[1], labels: [], start: [0], values: [] }),
      );
    }
    for (let i = 0; i < count; i++) {
      const label = input.binary ? input.int("a label", 0) : input.integer("a label");
      const size = section === "ElementNodeData" ? input.int("the number of an element's values", 0) : 1;
      if (components > 1) {
        input.skipDoubles("a value", size * components);
        continue;
      }
      for (let k = 0; k < size; k++) view.values.push(input.double("a value"));
      view.labels.push(label);
      view.start.push(view.values.length);
    }
  }
}

/** A solver of order 1 leaves out the other nodes of a curved mesh; its field is then linear. */
function onNodes(elements: ElementList, values: Float64Array): ElementValues {
  const { ids, start } = elements;
  const layouts = elements.layouts.map((layout, e) => {
    let k = start[e] + layout.corners.length;
    while (k < start[e + 1] && Number.isNaN(values[ids[k]])) k++;
    return k < start[e + 1] ? layout : linearLayout(layout.cell, 0);
  });
  return { ...elements.atPoints(values), layouts };
}
