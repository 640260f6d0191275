/** Words about the state of the solve: a banner over a mesh, or a message in its place. */
import type { FromViewer, Problem } from "../../../server/src/protocol";
import { memo } from "../model/memo";
import type { Session } from "../model/session";
import { button, fill, html, type Child } from "./dom";
import { icon } from "./icons";

export interface Action {
  readonly label: string;
  readonly message?: FromViewer;
  /** Whether it also goes to where the mesh misses the geometry. */
  readonly showsMiss?: boolean;
}

interface Notice {
  readonly tone: "plain" | "warning" | "error";
  readonly heading: string;
  readonly text?: string;
  readonly action?: Action;
}

const SOLVE = { label: "Solve", message: { type: "solve" } } as const;
const NO_WEBGL: Notice = {
  tone: "warning",
  heading: "The mesh cannot be drawn: WebGL 2 is not available",
  text: "Turn on hardware acceleration or update the graphics driver. Solving and exporting still work, and a 2D mesh can be exported as .svg.",
};

export function pageState({ status, scenes }: Session): "empty" | "solving" | "current" | "stale" {
  if (status?.state === "solving") return "solving";
  if (!scenes.onView(false)) return "empty";
  return status && status.state !== "done" ? "stale" : "current";
}

function noticeOf({ status, scenes, source, slow, hint }: Session): Notice | undefined {
  if (hint) return { tone: "plain", heading: "", text: hint };
  const scene = scenes.onView(false);
  const about = (tone: Notice["tone"], heading: string, { message: text, span }: Problem): Notice => {
    // An error is mended in the text, so the keyboard goes there. A miss is looked at in the picture.
    const edit = tone === "error";
    const message: FromViewer | undefined =
      span && source === "spec" ? { type: "reveal", span, text: "current", edit } : undefined;
    const showsMiss = !edit && scene?.summary?.missed?.place !== undefined;
    return { tone, heading, text, action: message || showsMiss ? { label: "Show", message, showsMiss } : undefined };
  };
  const stale = scene?.summary ? "Out of date" : "Unfinished";
  switch (status?.state) {
    case "solving":
      if (source !== "spec") return { tone: "plain", heading: "Reading the mesh…" };
      if (scene && !slow) return undefined;
      return {
        tone: "plain",
        heading: "Solving…",
        text: status.message,
        action: { label: "Cancel", message: { type: "cancel" } },
      };
    case "failed":
      return about(
        "error",
        scene ? stale : source === "spec" ? "No mesh yet" : "This file cannot be shown",
        status.problem,
      );
    case "cancelled":
      return {
        tone: "warning",
        heading: scene ? stale : "No mesh yet",
        text: "The solve was cancelled.",
        action: SOLVE,
      };
    case "edited":
    case "idle":
      return scene
        ? { tone: "plain", heading: stale, text: "The spec has changed.", action: SOLVE }
        : { tone: "plain", heading: "No mesh yet", text: "Solve the spec to see its mesh.", action: SOLVE };
    default: {
      if (!scene) return { tone: "plain", heading: source === "mesh" ? "Reading the mesh…" : "Waiting for the mesh…" };
      const missed = status ? status.summary.missed : scene.summary?.missed;
      return missed && about("warning", "Missed", missed);
    }
  }
}

export function notices(
  run: (action: Action) => void,
  webgl: boolean,
): { elements: HTMLElement[]; update(session: Session): void } {
  const banner = html("div", { id: "banner", class: "card", role: "status" });
  const placeholder = html("div", { id: "placeholder", role: "status" });
  const progress = html("div", { id: "progress", role: "progressbar" });

  /** Its button is made once, so that progress does not take it from under the pointer. */
  const board = (element: HTMLElement): ((notice: Notice | undefined) => void) => {
    let offered: Action | undefined;
    const [mark, heading, text] = [html("span", { class: "mark" }), html("b"), html("span")];
    const action = Object.assign(
      button("", () => offered && run(offered)),
      { className: "action" },
    );
    const showMark = memo((tone: Notice["tone"]): Child => fill(mark, icon(tone === "plain" ? "mesh" : "warning")));
    element.append(mark, html("p", {}, heading, " ", text), action);
    return (notice) => {
      element.hidden = !notice;
      offered = notice?.action;
      element.dataset.tone = notice?.tone;
      showMark(notice?.tone ?? "plain");
      heading.textContent = notice?.heading ?? "";
      text.textContent = text.title = notice?.text ?? "";
      action.hidden = !offered;
      action.textContent = notice?.action?.label ?? "";
    };
  };
  const [showBanner, showPlaceholder] = [board(banner), board(placeholder)];
  return {
    elements: [placeholder, banner, progress],
    update(session) {
      const { status, scenes } = session;
      const notice = noticeOf(session);
      const hasMesh = scenes.onView(false) !== undefined;
      showBanner(hasMesh ? notice : undefined);
      showPlaceholder(hasMesh ? (webgl ? undefined : NO_WEBGL) : notice);
      const percent = status?.state === "solving" ? Math.round(100 * status.fraction) : undefined;
      progress.hidden = percent === undefined;
      progress.ariaValueNow = String(percent ?? 0);
      progress.style.width = `${Math.max(3, percent ?? 0)}%`;
    },
  };
}
