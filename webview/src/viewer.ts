/** Joins the host, the session, the picture and the controls. Nothing is drawn unless something has changed. */
import type { SolveStatus, ToViewer } from "../../server/src/protocol";
import { pickAt, type Context } from "./commands";
import type { Host } from "./host";
import { frameShape, goToMiss } from "./model/navigation";
import { Session } from "./model/session";
import { restoreView, type View } from "./model/view";
import { Canvas } from "./render/canvas";
import { Picture } from "./render/picture";
import { cutControls } from "./ui/cutControls";
import { html, type Act, type Part } from "./ui/dom";
import { elementBox } from "./ui/elementBox";
import { faceCard } from "./ui/faceCard";
import { footer } from "./ui/footer";
import { watchGestures } from "./ui/gestures";
import { axes, scaleBar } from "./ui/guides";
import { histogram } from "./ui/histogram";
import { watchKeys } from "./ui/keyboard";
import { keyList } from "./ui/keyList";
import { legend } from "./ui/legend";
import { markers } from "./ui/markers";
import { notices, pageState, type Action } from "./ui/notices";
import { sliders } from "./ui/sliders";
import { snapshot } from "./ui/snapshot";
import { readTheme, watchTheme } from "./ui/theme";
import { toolbar } from "./ui/toolbar";
import { tooltip } from "./ui/tooltip";

/** A solve that ends sooner, in milliseconds, replaces the mesh in one step. Its stages would only flicker. */
const QUICK_SOLVE = 300;
const LAST_STAGE_WAIT = 1500;
const SAVE_DELAY = 150;

export class Viewer {
  private readonly session = new Session(readTheme());
  private readonly canvas = html("canvas", {
    tabindex: "0",
    role: "img",
  });
  private readonly picture: Picture | undefined;
  private readonly keys = keyList();
  private readonly tooltip = tooltip();
  private readonly notices: ReturnType<typeof notices>;
  private readonly parts: Part[];
  private readonly focusable: Record<Parameters<Context["focusOn"]>[0], Pick<Part, "focus">>;
  private readonly stage: HTMLElement;
  private uri: string | undefined;
  private savedView: View | undefined;
  private frames = 0;
  private drawRequested = false;
  private slowTimer = 0;
  private saveTimer = 0;

  constructor(private readonly host: Host) {
    const canvas = Canvas.on(this.canvas);
    this.picture = canvas && new Picture(canvas);
    this.notices = notices((action) => this.onNotice(action), canvas !== undefined);
    const { act } = this;
    const named = {
      legend: legend(act),
      histogram: histogram(act),
      sliders: sliders(act),
      cut: cutControls(act),
      element: elementBox(act),
      face: faceCard(act),
    };
    this.focusable = { ...named, picture: this.canvas };
    const top = toolbar(act, named.cut);
    const overlays = [markers(), axes(act), scaleBar(), this.tooltip, named.element, named.face, this.keys];
    // The sliders come last, where a footer that wraps anew cannot move them under the pointer.
    const below = [named.legend, named.histogram, footer(act), named.sliders];
    this.parts = [top, named.cut, ...below, ...overlays];
    this.stage = html("main", {}, this.canvas, ...overlays.map(({ element }) => element), ...this.notices.elements);
    document.body.append(top.element, this.stage, ...below.map(({ element }) => element));
    document.body.classList.toggle("no-webgl", !canvas);
  }

  start(): void {
    new ResizeObserver(() => this.draw()).observe(this.stage);
    watchTheme((theme) => {
      this.session.theme = theme;
      this.requestDraw();
    });
    this.canvas.addEventListener("webglcontextrestored", () => this.requestDraw());
    watchKeys(this.act, () => (this.keys.element.hidden = true));
    addEventListener("pagehide", () => this.save());
    watchGestures(this.canvas, this.act, {
      hover: (pointer) => this.onHover(pointer),
      click: (pointer) => this.onClick(pointer),
    });
    this.host.listen((message) => this.receive(message));
  }

  private context(): Context | undefined {
    const { session, host, keys } = this;
    const frame = session.frame();
    return (
      frame && {
        session,
        frame,
        post: (message) => host.post(message),
        hitAt: (x, y, reach) => this.picture?.pick(frame, x, y, reach),
        focusOn: (part) => {
          // A part that is hidden cannot take the focus, and the next key must already find it there.
          this.updateParts();
          this.focusable[part].focus?.();
        },
        savePicture: () => this.savePicture(),
        toggleKeys: () => {
          keys.element.hidden = !keys.element.hidden;
          // With the focus, the list scrolls by the arrow keys.
          (keys.element.hidden ? this.canvas : keys.element).focus();
        },
      }
    );
  }

  private readonly act: Act = (action) => {
    const context = this.context();
    if (!context) return;
    const { session } = this;
    session.hint = undefined;
    action(context);
    this.requestDraw();
    clearTimeout(this.saveTimer);
    // A drag is saved when it pauses. Any other choice is saved at once, since the panel may be closed next.
    const { camera, cut } = context.frame.view;
    if (session.view.camera === camera && session.view.cut === cut) this.save();
    else this.saveTimer = window.setTimeout(() => this.save(), SAVE_DELAY);
  };

  private save(): void {
    const { view } = this.session;
    if (this.uri === undefined || view === this.savedView) return;
    this.savedView = view;
    this.host.save({ uri: this.uri, view, follows: this.session.follows });
    this.host.post({ type: "view", uri: this.uri, view });
  }

  private receive(message: ToViewer): void {
    const { session, host } = this;
    switch (message.type) {
      case "open": {
        const saved = host.load();
        if (message.uri !== this.uri)
          session.view = restoreView(saved?.uri === message.uri ? saved.view : message.view);
        session.source = host.standalone ? "export" : message.source;
        this.canvas.ariaLabel = `The mesh of ${message.title}. Press ? for the keys.`;
        this.uri = message.uri;
        this.savedView = session.view;
        host.save({ uri: message.uri, view: session.view, follows: session.follows });
        break;
      }
      case "follows":
        session.follows = message.follows;
        if (this.uri !== undefined) host.save({ uri: this.uri, view: session.view, follows: session.follows });
        break;
      case "sliders":
        session.sliders = message.sliders;
        break;
      case "selectors":
        // Another face may have been picked since the question.
        if (JSON.stringify(session.frame()?.draft?.pick) !== JSON.stringify(message.pick)) return;
        session.changeDraft({ choices: message.choices, choice: 0 });
        this.updateParts();
        break;
      case "frameShape":
        return this.act(({ frame }) => frameShape(session, frame));
      case "status":
        return this.onStatus(message.status);
      case "highlight":
        session.highlight = message.spans;
        session.hint = undefined;
        break;
      case "capture":
        return this.savePicture();
      case "stage":
      case "geometry":
      case "finished":
        session.scenes.receive(message);
        break;
      default:
        return;
    }
    this.requestDraw();
  }

  private onStatus(status: SolveStatus): void {
    const { session } = this;
    const { state } = status;
    const changed = state !== session.status?.state;
    session.status = status;
    session.hint = undefined;
    if (changed) {
      if (state === "failed" || state === "cancelled") session.scenes.stopped = true;
      // The word that a solve is done may overtake its last stage, which must not flash the old mesh.
      if (state !== "done") session.slow = false;
      clearTimeout(this.slowTimer);
      if (state === "solving") this.setSlow(true, QUICK_SOLVE);
      else if (session.slow) this.setSlow(false, LAST_STAGE_WAIT);
    }
    // Progress comes many times a second, and changes nothing in the picture.
    this.notices.update(session);
    if (changed) this.requestDraw();
  }

  private setSlow(slow: boolean, delay: number): void {
    this.slowTimer = window.setTimeout(() => {
      this.session.slow = slow;
      this.requestDraw();
    }, delay);
  }

  private requestDraw(): void {
    if (this.drawRequested) return;
    this.drawRequested = true;
    requestAnimationFrame(() => {
      this.drawRequested = false;
      this.draw();
    });
  }

  private updateParts(): Context | undefined {
    const context = this.context();
    document.body.dataset.state = pageState(this.session);
    document.body.classList.toggle("no-mesh", !context);
    this.notices.update(this.session);
    if (context) for (const part of this.parts) part.update(context);
    return context;
  }

  private draw(): void {
    const { session, stage } = this;
    const { clientWidth: width, clientHeight: height } = stage;
    if (width !== session.viewport.width || height !== session.viewport.height) session.viewport = { width, height };
    const context = this.updateParts();
    if (!context) return;
    if (width > 0 && height > 0) this.picture?.draw(context.frame);
    document.body.dataset.frames = String(++this.frames);
  }

  private savePicture(): void {
    const frame = this.session.frame();
    if (!frame || !this.picture) return;
    // The canvas holds its picture only until this task ends.
    this.picture.draw({ ...frame, hovered: undefined });
    this.host.post({ type: "png", base64: snapshot(this.canvas, frame) });
  }

  private onNotice({ message, showsMiss }: Action): void {
    if (message) this.host.post(message);
    if (showsMiss) this.act(({ session, frame }) => goToMiss(session, frame));
  }

  private onHover(pointer: readonly [number, number] | undefined): void {
    const context = this.context();
    if (!context) return;
    const { frame, session } = context;
    const hit = pointer && this.picture?.pick(frame, ...pointer);
    session.hover(frame, hit);
    this.tooltip.pointer = pointer;
    this.canvas.classList.toggle(
      "link",
      session.source === "spec" && !session.ruler && hit?.face?.origin !== undefined,
    );
    const wasAiming = session.aiming;
    if (pointer) session.aiming = false;
    if (hit?.element !== frame.hovered?.element || wasAiming !== session.aiming) this.requestDraw();
    else this.tooltip.update(this.context()!);
  }

  private onClick(pointer: readonly [number, number]): void {
    this.keys.element.hidden = true;
    this.act((context) => pickAt(context, ...pointer, "pointer"));
  }
}
