import { URI, Utils } from "vscode-uri";
import type { TextDocumentContentChangeEvent } from "vscode-languageserver-textdocument";
import { findingOf } from "../host/faults";
import { threadCount } from "../host/threads/count";
import type { Finding, Span } from "../geometry/source";
import type { Overrides } from "../language/checker/overrides";
import type { FacePick, Problem, SceneUpdate, SelectorChoice, SolveStatus } from "../protocol";
import { Attempt, type AttemptListener } from "./attempt";
import { type Client, sendAndForget } from "./client";
import { type OpenSpec, type Reading, stampsOf } from "./openSpec";
import { Pacer } from "./pacer";
import type { ThreadPool } from "./pool";
import { WorkDone } from "./workDone";

/** In milliseconds. Changes that arrive together are checked once. */
const CHECK_DELAY = 2;
const TYPING_PAUSE = 250;
/** Files are polled, which works on every disk, for files that do not exist yet, and with every editor. */
const POLL_INTERVAL = 300;

/** Decides when one open spec is solved, and keeps the editor told of it. */
export class Session implements AttemptListener {
  readonly name: string;
  closed = false;
  private cached?: Reading;
  /** The newest solve, the newest that ended by itself, and the newest that gave a mesh. Often all one. */
  private latest?: Attempt;
  private judged?: Attempt;
  private meshed?: Attempt;
  /** A solve was asked for, and the text has had errors ever since. */
  private refused = false;
  private told?: SolveStatus;
  /** The values of a slider that is being dragged, which count instead of the text's. */
  private trial?: Overrides;
  private readonly trials = new Pacer<Overrides>((values) => this.solveTrial(values));
  private readonly timers: { check?: NodeJS.Timeout; solve?: NodeJS.Timeout; poll?: NodeJS.Timeout } = {};
  private readonly workDone: WorkDone;

  constructor(
    readonly spec: OpenSpec,
    readonly client: Client,
    readonly pool: ThreadPool,
  ) {
    this.name = Utils.basename(URI.parse(spec.uri));
    this.workDone = new WorkDone(client, `Meshing ${this.name}`, () => this.cancel());
  }

  get reading(): Reading {
    if (this.cached) return this.cached;
    const reading = (this.cached = this.spec.read(this.client.settings.trusted, this.trial));
    const { task, inputs, stamps } = reading;
    if (task) this.refused = false;
    for (const attempt of this.attempts) if (task?.key === attempt.task.key) attempt.trail.rejoin(task.spec);
    clearInterval(this.timers.poll);
    if (inputs.length > 0) {
      this.timers.poll = setInterval(() => stampsOf(inputs) !== stamps && this.refresh(), POLL_INTERVAL);
    }
    return reading;
  }

  get status(): SolveStatus {
    const { latest } = this;
    const { task, obstacle } = this.reading;
    if (latest?.status.state === "solving") return latest.status;
    if (obstacle && this.refused)
      return { state: "failed", problem: { message: obstacle.message, span: obstacle.span } };
    if (!latest) return { state: "idle" };
    if (latest.task.key !== task?.key && latest.status.state !== "cancelled") return { state: "edited" };

    const { status, trail } = latest;
    const moved = ({ span, ...rest }: Problem): Problem => ({ ...rest, span: span && trail.follow(span).span });
    if (status.state === "failed") return { ...status, problem: moved(status.problem) };
    if (status.state !== "done" || !status.summary.missed) return status;
    return { ...status, summary: { ...status.summary, missed: moved(status.summary.missed) } };
  }

  /** Takes up the stored result, if that is of this very spec. */
  open(): void {
    const { task } = this.reading;
    const stored = task && this.client.store?.read(this.spec.uri, task.key);
    if (stored) {
      const attempt = Attempt.restore(task, stored, this);
      this.replace({ latest: attempt, judged: attempt, meshed: attempt });
      this.resendScene();
    }
    this.refresh();
  }

  /** After an open, a save, or a change to a named file. */
  refresh(): void {
    if (this.client.settings.solve === "onDemand") this.recheck();
    else this.solve();
  }

  /** Looks at the disk and the settings again, but starts no solve. */
  recheck(): void {
    this.cached = undefined;
    this.publish();
  }

  change(changes: readonly TextDocumentContentChangeEvent[], version: number): void {
    this.dropTrial();
    for (const change of changes) {
      const edit = this.spec.change(change, version);
      for (const attempt of this.attempts) attempt.trail.record(edit);
    }
    this.cached = undefined;
    this.timers.check ??= setTimeout(() => this.publish(), CHECK_DELAY);
    clearTimeout(this.timers.solve);
    // A document that is not on the disk is never saved.
    const { solve } = this.client.settings;
    if (solve === "onType" || (solve === "onSave" && !this.spec.path)) {
      this.timers.solve = setTimeout(
        () => this.reading.task?.key !== this.latest?.task.key && this.solve(),
        TYPING_PAUSE,
      );
    }
  }

  /** Solves the text as it is now, unless that is done or under way. Nothing is returned for a text with errors. */
  solve(): Attempt | undefined {
    clearTimeout(this.timers.solve);
    this.cached = undefined;
    const { task } = this.reading;
    const { latest, meshed } = this;
    this.refused = !task;
    if (!task) {
      if (latest?.status.state === "solving") latest.cancel();
    } else if (task.key === meshed?.task.key) {
      this.replace({ latest: meshed, judged: meshed });
      if (latest !== meshed) this.resendScene();
      else this.finishScene(meshed);
    } else if (task.key !== latest?.task.key || latest.status.state !== "solving") {
      for (const attempt of this.attempts) attempt.cancel();
      const attempt = Attempt.start(task, this.pool, threadCount(this.client.settings.threads), this);
      attempt.setWatched(this.watched);
      this.replace({ latest: attempt });
    }
    // Whoever asked gets an answer, even if it is the same as before.
    this.told = undefined;
    this.publish();
    return task && this.latest;
  }

  /** Solves with other values for some `let`s, or, given none, with the text's own again. */
  tryOut(values: Overrides | undefined): void {
    if (values) return this.trials.offer(values);
    this.dropTrial();
    this.solve();
  }

  dropTrial(): void {
    this.trials.clear();
    this.trial = this.cached = undefined;
  }

  /** Forgets a mesh that went with its worker. */
  lose(attempt: Attempt): void {
    if (attempt === this.meshed) this.replace({ meshed: undefined });
  }

  cancel(): void {
    clearTimeout(this.timers.solve);
    if (this.latest?.status.state !== "solving") return;
    this.latest.cancel();
    this.tellStatus();
  }

  /** A preview of this spec has opened or closed. */
  previewChanged(): void {
    this.latest?.setWatched(this.watched);
    if (!this.watched) return this.trial && this.tryOut(undefined);
    this.resendScene();
    this.told = undefined;
    this.tellStatus();
  }

  close(): void {
    this.closed = true;
    this.trials.clear();
    Object.values(this.timers).forEach(clearTimeout);
    this.replace({ latest: undefined, judged: undefined, meshed: undefined });
    this.workDone.show({ state: "idle" });
    sendAndForget(this.client.connection.sendDiagnostics({ uri: this.spec.uri, diagnostics: [] }));
  }

  /** Where a span of the scene on view is in the text as it is now. */
  locate(span: Span): Span {
    // Reading the text brings the trails up to date.
    void this.reading;
    return this.onView?.trail.follow(span).span ?? span;
  }

  /** The primitives of the shape at an offset of the text as it is now, as spans of the scene on view. */
  shapeSpans(offset: number): Span[] {
    const { document } = this.spec;
    const wanted = document.shapeSpansAt(document.lines.positionAt(offset));
    return (this.onView?.origins() ?? []).filter((origin) => {
      const { start, end } = this.locate(origin);
      return wanted.some((span) => span.start <= start && end <= span.end);
    });
  }

  /** For a face of the last finished scene, in the names of the text as it is now. */
  selectorsFor({ face, point }: FacePick): SelectorChoice[] {
    // Reading the text brings the trails up to date.
    void this.reading;
    const { meshed } = this;
    const solved = meshed?.scene.find((update) => update.type === "finished")?.smooth?.faces;
    if (!meshed || !solved?.[face]) return [];
    const faces = solved.map((each) => ({
      ...each,
      origins: each.origins.map(({ name, span }) => ({ name, span: meshed.trail.follow(span).span })),
    }));
    return this.spec.document.selectorsFor(faces, face, point);
  }

  onStatus(attempt: Attempt): void {
    if (attempt !== this.latest) return;
    const { state } = attempt.status;
    if (state === "solving") return this.tellStatus();
    this.replace(state === "done" ? { judged: attempt, meshed: attempt } : { judged: attempt });
    this.publish();
    if (state === "done") this.finishScene(attempt);
  }

  onScene(_: Attempt, update: SceneUpdate): void {
    if (this.watched) this.client.notify("rpmesh/scene", { uri: this.spec.uri, update });
  }

  private get watched(): boolean {
    return this.client.previews.has(this.spec.uri);
  }

  private get attempts(): Set<Attempt> {
    return new Set([this.latest, this.judged, this.meshed].filter((attempt) => attempt !== undefined));
  }

  private get onView(): Attempt | undefined {
    const { latest } = this;
    return latest?.status.state === "solving" && latest.scene.length > 0 ? latest : this.meshed;
  }

  /** Settles when the preview has all of the outcome. */
  private async solveTrial(values: Overrides): Promise<void> {
    this.trial = values;
    const attempt = this.solve();
    await attempt?.ended;
    if (attempt?.status.state === "done") await attempt.finishScene();
  }

  /** Discards the attempts that no longer have a part. */
  private replace(parts: Partial<Record<"latest" | "judged" | "meshed", Attempt>>): void {
    const before = this.attempts;
    Object.assign(this, parts);
    for (const attempt of before) if (!this.attempts.has(attempt)) attempt.discard();
  }

  private resendScene(): void {
    const running = this.latest?.status.state === "solving" ? this.latest : undefined;
    for (const attempt of [this.meshed, running]) attempt?.scene.forEach((update) => this.onScene(attempt, update));
    if (this.meshed && !running) this.finishScene(this.meshed);
  }

  private finishScene(attempt: Attempt): void {
    if (!this.watched) return;
    attempt.finishScene().then(
      (kept) => {
        if (attempt !== this.meshed) return;
        if (kept) return this.store(attempt);
        this.lose(attempt);
        if (attempt === this.latest) this.solve();
      },
      (error) => this.client.show("Error", `No preview of ${this.name}: ${findingOf(error).message}`),
    );
  }

  private store(attempt: Attempt): void {
    const result = this.trial ? undefined : attempt.toStore();
    if (result) this.client.store?.write(this.spec.uri, attempt.task.key, result);
  }

  /** They move with their text, and go when it is edited. Those with no text go when the meaning changes. */
  private solverFindings(): Finding[] {
    const { judged } = this;
    const current = this.reading.task?.key === judged?.task.key;
    return (judged?.findings ?? []).flatMap((finding) => {
      if (!finding.span) return current ? finding : [];
      const { span, touched } = judged!.trail.follow(finding.span);
      return touched ? [] : { ...finding, span };
    });
  }

  private publish(): void {
    clearTimeout(this.timers.check);
    this.timers.check = undefined;
    // Reading comes first, since a changed table has the text checked again.
    const { findings } = this.reading;
    const { uri, version, document } = this.spec;
    const more = [...findings, ...this.solverFindings()].map((each) => document.toDiagnostic(each));
    sendAndForget(
      this.client.connection.sendDiagnostics({ uri, version, diagnostics: [...document.diagnostics(), ...more] }),
    );
    this.tellStatus();
  }

  private tellStatus(): void {
    const { status, told } = this;
    if (JSON.stringify(status) === JSON.stringify(told)) return;
    this.told = status;
    this.client.notify("rpmesh/status", { uri: this.spec.uri, status });
    this.workDone.show(status);
    if (status.state !== told?.state) this.client.refreshLenses();
  }
}
