import { type Connection, type InitializeParams, MessageType } from "vscode-languageserver";
import type { ServerNotifications, Settings } from "../protocol";
import { pathOf } from "./openSpec";
import { ResultStore } from "./store";

const TRIGGERS: readonly unknown[] = ["onSave", "onType", "onDemand"] satisfies Settings["solve"][];

/** A message that cannot be sent has no one left to read it. */
export function sendAndForget(sending: Promise<unknown>): void {
  sending.catch(() => {});
}

/** The editor at the other end: what it can do, and what its user has chosen. */
export class Client {
  /** Whether it is rpmesh's own extension, which has a preview and commands. Only that speaks of trust at the start. */
  readonly isExtension: boolean;
  readonly workspaceFolders: readonly string[];
  /** Absent where the editor has given no folder for it. */
  readonly store?: ResultStore;
  settings: Settings = { solve: "onSave", threads: 0, trusted: true };
  /** The documents that a preview shows. */
  previews: ReadonlySet<string> = new Set();

  constructor(
    readonly connection: Connection,
    private readonly params: InitializeParams,
  ) {
    this.isExtension = params.initializationOptions?.trusted !== undefined;
    const uris = params.workspaceFolders?.map(({ uri }) => uri) ?? (params.rootUri ? [params.rootUri] : []);
    this.workspaceFolders = uris.flatMap((uri) => pathOf(uri) ?? []);
    this.configure(params.initializationOptions);
    const storage: unknown = params.initializationOptions?.storage;
    if (typeof storage === "string") this.store = new ResultStore(storage);
  }

  get capabilities(): InitializeParams["capabilities"] {
    return this.params.capabilities;
  }

  /** Takes those of the settings that are given and make sense. */
  configure(given?: Partial<Settings> | null): void {
    const { solve, threads, trusted } = this.settings;
    this.settings = {
      solve: TRIGGERS.includes(given?.solve) ? given!.solve! : solve,
      threads: typeof given?.threads === "number" ? given.threads : threads,
      trusted: typeof given?.trusted === "boolean" ? given.trusted : trusted,
    };
  }

  /** Other editors hear of a document only once they ask for its preview. */
  notify<Method extends keyof ServerNotifications>(method: Method, params: ServerNotifications[Method]): void {
    if (this.isExtension || this.previews.has(params.uri))
      sendAndForget(this.connection.sendNotification(method, params));
  }

  show(severity: "Error" | "Warning" | "Info", message: string): void {
    sendAndForget(this.connection.sendNotification("window/showMessage", { type: MessageType[severity], message }));
  }

  refreshLenses(): void {
    if (!this.capabilities.workspace?.codeLens?.refreshSupport) return;
    sendAndForget(this.connection.sendRequest("workspace/codeLens/refresh"));
  }
}
