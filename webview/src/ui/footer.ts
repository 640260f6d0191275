/** The stage stepper, the figures and the chart. */
import { memo } from "../model/memo";
import { formatCount, formatNumber, formatQuality } from "../model/numbers";
import type { Scene } from "../model/scene";
import { chart } from "./chart";
import { button, fill, html, type Act, type Child, type Part } from "./dom";
import { icon } from "./icons";

function figure(meaning: string, before: string, value: string, after = "", bad = false): HTMLElement {
  return html(
    "span",
    { title: meaning, class: bad ? "bad" : "" },
    before && `${before} `,
    html("b", {}, value),
    after && ` ${after}`,
  );
}

function figuresOf(scene: Scene, stage: number): Child[] {
  const { dofs, fitError } = scene.stages[stage];
  const { count, quality } = scene.mesh(stage);
  const summary = stage === scene.last ? scene.summary : undefined;
  const least = summary?.minQuality ?? quality.reduce((a, b) => Math.min(a, b), 1);
  const saved = summary ? Math.floor(100 * (1 - summary.dofs / summary.dofsUniform)) : 0;
  const { maxDistance, tolerance, seconds, missed } = summary ?? {};
  return [
    figure("Elements", "", formatCount(count), count === 1 ? "element" : "elements"),
    figure("Degrees of freedom", "", formatCount(dofs), "DOFs"),
    saved > 0 &&
      figure(
        "MFEM and VTK take the mixed orders; other solvers get the DOFs that are written",
        "",
        `${saved}%`,
        `fewer than uniform p = ${summary!.highestOrder} (${formatCount(summary!.dofsUniform)} written)`,
      ),
    fitError !== undefined && figure("The integral of σ² over the fitted facets", "fit error", formatNumber(fitError)),
    maxDistance !== undefined &&
      figure(
        "The largest distance between the mesh's surface and the geometry",
        "distance",
        // A miss is written as the banner's diagnostic writes it.
        missed ? String(Number(maxDistance.toPrecision(2))) : formatNumber(maxDistance),
        tolerance ? `of ${formatNumber(tolerance)} allowed` : "",
        missed !== undefined,
      ),
    figure(
      "The least quality of any element; 1 is ideal, and a layer is judged against its own stretch",
      "quality",
      formatQuality(least),
      "",
      least <= 0,
    ),
    summary &&
      figure(
        "Whether det J > 0 is proved in every element",
        "",
        summary.valid ? "valid" : "not valid",
        "",
        !summary.valid,
      ),
    seconds !== undefined &&
      figure(
        "The time of the solve",
        "",
        formatNumber(Math.max(seconds, 0.01)),
        summary?.restored ? "s, solved earlier" : "s",
      ),
  ];
}

export function footer(act: Act): Part {
  const step = (by: number): void => act(({ session, frame }) => session.goToStage(frame.scene, frame.stage + by));
  const goTo = (stage: number): void => act(({ session, frame }) => session.goToStage(frame.scene, stage));
  const previous = button("Previous stage ([)", () => step(-1), icon("previous"));
  const next = button("Next stage (])", () => step(1), icon("next"));
  const list = html("select", { "aria-label": "Stage" });
  list.addEventListener("change", () => goTo(list.selectedIndex));
  const position = html("small");
  const stepper = html("div", { id: "stages" }, html("b", {}, "Stage"), previous, list, next, position);
  const figures = html("div", { id: "figures" });
  const plot = html("div", { id: "chart" });
  const show = memo((scene: Scene, stage: number, last: number, finished: boolean) => {
    stepper.hidden = last === 0 && finished;
    fill(list, ...scene.stages.map(({ name }) => html("option", {}, name))).selectedIndex = stage;
    position.textContent = `${stage + 1} of ${last + 1}${finished ? "" : " so far"}`;
    previous.ariaDisabled = String(stage === 0);
    next.ariaDisabled = String(stage === last);
    fill(figures, ...figuresOf(scene, stage));
    fill(plot, !stepper.hidden && chart(scene.stages, stage, goTo));
  });
  return {
    element: html("footer", {}, html("div", { class: "text" }, stepper, figures), plot),
    update: ({ frame: { scene, stage } }) => show(scene, stage, scene.last, scene.summary !== undefined),
  };
}
