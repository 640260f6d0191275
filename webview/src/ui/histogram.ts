/** The elements by quality. A press on a bar shows only its elements. */
import { cssColour, qualityRamp } from "../model/colours";
import { BINS, describeBins, qualityCounts, withBin } from "../model/histogram";
import { memo } from "../model/memo";
import { formatCount } from "../model/numbers";
import { clamp } from "../model/vector";
import { button, html, type Act, type Part } from "./dom";

const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -BINS, End: BINS };

const elements = (count: number): string => `${formatCount(count)} ${count === 1 ? "element" : "elements"}`;

export function histogram(act: Act): Part {
  const press = (bin: number, extend: boolean): void =>
    act(({ session }) => session.choose({ qualityBins: withBin(session.view.qualityBins, bin, extend) }));
  const bars = Array.from({ length: BINS }, (_, bin) => button("", ({ shiftKey }) => press(bin, shiftKey), html("i")));
  // The bars are one stop for Tab, and the arrows move among them.
  const makeCurrent = (bin: number): void => bars.forEach((bar, i) => (bar.tabIndex = i === bin ? 0 : -1));
  bars.forEach((bar, bin) => {
    bar.addEventListener("focus", () => makeCurrent(bin));
    bar.addEventListener("keydown", (event) => {
      if (!(event.key in MOVES)) return;
      event.preventDefault();
      const next = clamp(bin + MOVES[event.key], 0, BINS - 1);
      bars[next].focus();
      if (event.shiftKey) press(next, true);
    });
  });
  const caption = html("span", { role: "status" });
  const element = html(
    "section",
    { id: "histogram", "aria-label": "Quality histogram" },
    html("div", { class: "bars", role: "group" }, ...bars),
    html("div", { class: "axis" }, html("span", {}, "0"), caption, html("span", {}, "1")),
  );
  const show = memo((quality: Float32Array) => {
    const counts = qualityCounts(quality);
    const { colourOf } = qualityRamp(quality);
    counts.forEach((count, bin) => {
      const bar = bars[bin];
      bar.title = bar.ariaLabel = `Quality ${describeBins([bin, bin])}: ${elements(count)}`;
      bar.style.setProperty("--swatch", cssColour(colourOf((bin + 0.5) / BINS)));
      // On a log scale, so that one bad element shows beside thousands of good ones.
      const share = count && 0.1 + (0.9 * Math.log(count)) / Math.log(Math.max(2, ...counts));
      (bar.firstElementChild as HTMLElement).style.height = `${100 * share}%`;
    });
    if (!bars.some((bar) => bar === document.activeElement)) makeCurrent(counts.findIndex(Boolean));
    return counts;
  });
  return {
    element,
    focus: () => bars.find(({ tabIndex }) => tabIndex === 0)?.focus(),
    update({ frame: { mesh, view } }) {
      element.hidden = !view.histogram;
      if (!view.histogram) return;
      const counts = show(mesh.quality);
      const [first, last] = view.qualityBins ?? [0, -1];
      bars.forEach((bar, bin) => (bar.ariaPressed = String(first <= bin && bin <= last)));
      const text = view.qualityBins
        ? `Quality ${describeBins(view.qualityBins)}: ${elements(counts.slice(first, last + 1).reduce((a, b) => a + b, 0))}`
        : "Quality, counted on a log scale. Click a bar to show its elements; Shift extends.";
      if (caption.textContent !== text) caption.textContent = text;
    },
  };
}
