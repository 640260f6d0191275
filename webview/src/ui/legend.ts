/** The key to the colours. Each region, group or order in it can be hidden, isolated or framed. */
import type { Context } from "../commands";
import { cssColour, RAMP, type Legend, type LegendEntry } from "../model/colours";
import { memo } from "../model/memo";
import { frameSubset } from "../model/navigation";
import { formatCount, formatNumber } from "../model/numbers";
import { isFiltered, isHidden, isIsolated, namesInUse, withHidden, withIsolated, type Subset } from "../model/subsets";
import { UNFILTERED } from "../model/view";
import { CONSTRAINED, INK } from "../render/picture";
import { button, fill, html, type Act, type Child, type Part } from "./dom";
import { icon } from "./icons";

const MEASURES = ["length", "area", "volume"];

function swatch(shape: string, background: string, border = ""): HTMLElement {
  const element = html("i", { class: shape });
  Object.assign(element.style, { background, borderColor: border });
  return element;
}

function entry(...children: Child[]): HTMLElement {
  return html("span", { class: "entry" }, ...children);
}

function checkBox(act: Act, subset: Subset, label: string): Part {
  const box = html("input", { type: "checkbox" });
  box.addEventListener("change", () =>
    act(({ session }) => session.choose(withHidden(session.view, subset, !box.checked))),
  );
  return {
    element: html(
      "label",
      { class: "entry", title: `Show or hide ${label}` },
      box,
      html("span", { class: "name" }, label),
    ),
    update({ frame: { view, mesh } }) {
      box.checked = !isHidden(view, mesh, subset);
      box.disabled = namesInUse(mesh, subset.kind).length < 2;
    },
  };
}

/** Its text follows the mesh, while its controls stay, so that a new solve does not take the focus from them. */
function subsetEntry(act: Act, subset: Subset, label: string, index: number): Part {
  const shown = checkBox(act, subset, label);
  const figures = html("small");
  const only = button(
    `Isolate ${label}`,
    () => act(({ session, frame }) => session.choose(withIsolated(session.view, frame.mesh, subset))),
    icon("only"),
  );
  const frame = button(`Frame ${label}`, () => act(({ session }) => frameSubset(session, subset)), icon("fit"));
  const element = entry(shown.element, figures, html("span", { class: "tools" }, only, frame));
  return {
    element,
    update(context) {
      const { view, mesh, colouring } = context.frame;
      const { colour, count = 0, measure = 0 } = colouring.legend.entries[index];
      const isGroup = subset.kind === "group";
      const size = `${MEASURES[mesh.dimension - (isGroup ? 2 : 1)]} ${formatNumber(measure, 4)}`;
      shown.update(context);
      element.style.setProperty("--swatch", cssColour(colour));
      figures.textContent = `(${formatCount(count)}; ${size})`;
      figures.title = `${formatCount(count)} ${isGroup ? "facet" : "element"}${count === 1 ? "" : "s"}`;
      only.hidden = namesInUse(mesh, subset.kind).length < 2;
      only.ariaPressed = String(isIsolated(view, mesh, subset));
    },
  };
}

function plainEntry({ label, colour, count }: LegendEntry): HTMLElement {
  return entry(
    swatch("square", cssColour(colour)),
    html("span", { class: "name" }, label),
    count !== undefined && html("small", {}, `(${formatCount(count)})`),
  );
}

export function legend(act: Act): Part {
  const [colours, marks, regions] = ["colours", "marks", "regions"].map((name) => html("div", { class: name }));
  const showColours = ({ title, ramp, entries }: Legend): Part[] => {
    const parts = entries.map(({ subset, label }, i) => subset && subsetEntry(act, subset, label, i));
    fill(
      colours,
      html("b", {}, title),
      ramp && entry(ramp[0], swatch("ramp", `linear-gradient(to right, ${RAMP.map(cssColour).join()})`), ramp[1]),
      ...entries.map((each, i) => parts[i]?.element ?? plainEntry(each)),
    );
    return parts.filter((part) => part !== undefined);
  };
  const showMarks = memo((nodes: boolean, surface: number | undefined, background: number | undefined) =>
    fill(
      marks,
      surface !== undefined && entry(swatch("line", cssColour(surface)), "exact surface"),
      background !== undefined && entry(swatch("line", cssColour(background)), "background"),
      nodes && entry(swatch("dot", cssColour(INK)), "node"),
      nodes && entry(swatch("ring", "white", cssColour(CONSTRAINED)), "constrained"),
    ),
  );
  const showAll = button(
    "Show all that is hidden (U)",
    () =>
      act(({ session, focusOn }) => {
        session.choose(UNFILTERED);
        focusOn("picture");
      }),
    "Show all",
  );
  showAll.className = "action";
  const element = html(
    "section",
    { id: "legend", "aria-label": "Legend", tabindex: -1 },
    colours,
    marks,
    regions,
    showAll,
  );

  let built = { layout: "", parts: [] as Part[] };
  function partsFor({ frame: { colouring, view, mesh } }: Context): Part[] {
    // Regions can be hidden under any colouring.
    const names = view.colour !== "region" && mesh.regionsInUse.length > 1 ? mesh.regionsInUse : [];
    const { title, ramp, entries } = colouring.legend;
    const layout = JSON.stringify([title, ramp, entries.map((each) => each.subset ?? each), names]);
    if (layout !== built.layout) {
      const boxes = names.map((name) => checkBox(act, { kind: "region", name }, name));
      fill(regions, ...boxes.map((box) => box.element));
      built = { layout, parts: [...showColours(colouring.legend), ...boxes] };
    }
    return built.parts;
  }

  return {
    element,
    focus: () => (element.querySelector<HTMLElement>("input:enabled, button:not([hidden])") ?? element).focus(),
    update(context) {
      const { view, theme, geometry, mesh } = context.frame;
      for (const part of partsFor(context)) part.update(context);
      showMarks(
        view.nodes,
        view.surface && geometry ? theme.surface : undefined,
        view.background && geometry?.background.length ? theme.backgroundMesh : undefined,
      );
      showAll.hidden = !isFiltered(view, mesh);
    },
  };
}
