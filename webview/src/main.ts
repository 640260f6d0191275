import { findHost } from "./host";
import bars from "./styles/bars.css" with { type: "text" };
import controls from "./styles/controls.css" with { type: "text" };
import overlays from "./styles/overlays.css" with { type: "text" };
import trays from "./styles/trays.css" with { type: "text" };
import { Viewer } from "./viewer";

const style = document.createElement("style");
style.nonce = document.currentScript?.nonce ?? "";
style.textContent = controls + overlays + trays + bars;
document.head.append(style);

new Viewer(findHost()).start();
