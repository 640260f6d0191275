/** What tells the user where they are: a scale, and axes in 3D. */
import { alongAxis, axesOf, pixelSize } from "../model/camera";
import { formatNumber, roundLength } from "../model/numbers";
import { button, html, svg, type Act, type Part } from "./dom";

const ARM = 24;

export function axes(act: Act): Part {
  const arms = svg("path");
  const ends = [..."xyz"].map((name, axis) => {
    const look = (): void =>
      // A second click looks from behind.
      act(({ session, frame }) => session.face(frame, alongAxis(axis, axesOf(frame.camera)[2][axis] > 0.999)));
    return Object.assign(button(`Look along ${name} (${name.toUpperCase()})`, look, name), { className: name });
  });
  const element = html("div", { id: "axes" }, svg("svg", { viewBox: "-36 -36 72 72" }, arms), ...ends);
  return {
    element,
    update({ frame }) {
      element.hidden = frame.mesh.dimension === 2;
      const [right, up, towards] = axesOf(frame.camera);
      arms.setAttribute("d", ends.map((_, a) => `M0 0L${ARM * right[a]} ${-ARM * up[a]}`).join(""));
      ends.forEach(({ style }, a) => {
        style.translate = `${ARM * right[a]}px ${-ARM * up[a]}px`;
        style.zIndex = String(Math.round(10 + 9 * towards[a]));
      });
    },
  };
}

export function scaleBar(): Part {
  const [bar, text] = [html("i"), html("span")];
  const element = html("div", { id: "scale" }, bar, text);
  return {
    element,
    update({ frame: { mesh, camera, viewport } }) {
      element.classList.toggle("beside-axes", mesh.dimension === 3);
      const pixel = pixelSize(camera, viewport);
      const length = roundLength(90 * pixel);
      bar.style.width = `${length / pixel}px`;
      text.textContent = formatNumber(length);
    },
  };
}
