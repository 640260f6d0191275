/** Routes each message of the editor to the session that it is about. */
import { type Connection, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { findingOf } from "../host/faults";
import { solverNamed } from "../formats/solvers/profiles";
import { InputError } from "../geometry/source";
import type { ClientNotifications, DocumentParams, Requests, Settings } from "../protocol";
import { Client, sendAndForget } from "./client";
import { convertMesh, exportOutputs, exportSpec, outputsOf, requireTrust } from "./export";
import { CAPABILITIES, serveFeatures } from "./features";
import { COMMANDS } from "./lenses";
import { OpenSpec, pathOf } from "./openSpec";
import { ThreadPool } from "./pool";
import { Session } from "./session";

declare const RPMESH_VERSION: string;

type NotificationHandlers = { [Method in keyof ClientNotifications]: (params: ClientNotifications[Method]) => void };
type RequestHandlers = {
  [Method in keyof Requests]: (
    params: Requests[Method]["params"],
  ) => Requests[Method]["result"] | Promise<Requests[Method]["result"]>;
};

/** Turns whatever `work` throws into a response that is fit to show. */
async function answering<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw new ResponseError(LSPErrorCodes.RequestFailed, findingOf(error).message);
  }
}

function meshPathOf(uri: string): string {
  const path = pathOf(uri);
  if (path === undefined) throw new InputError("unreadable-file", `Cannot read ${uri}: it is not a file on the disk.`);
  return path;
}

class Server {
  private readonly sessions = new Map<string, Session>();
  private readonly pool = new ThreadPool();

  constructor(private readonly client: Client) {
    const { connection } = client;
    serveFeatures(client, this.sessions);
    this.followDocuments();
    for (const [method, handler] of Object.entries(this.notifications)) connection.onNotification(method, handler);
    for (const [method, handler] of Object.entries(this.requests)) {
      connection.onRequest(method, (params: never) => answering<unknown>(() => handler(params)));
    }
    connection.onExecuteCommand(({ command, arguments: [uri] = [] }) => answering(() => this.execute(command, uri)));
    connection.onShutdown(() => client.store?.flushed());
    connection.onInitialized(() => this.pullSettings());
    connection.onDidChangeConfiguration(({ settings }) =>
      settings?.rpmesh ? this.configure(settings.rpmesh) : this.pullSettings(),
    );
  }

  private readonly notifications: NotificationHandlers = {
    "rpmesh/settings": (settings) => this.configure(settings),
    "rpmesh/solve": ({ uri }) => this.sessions.get(uri)?.tryOut(undefined),
    "rpmesh/cancel": ({ uri }) => this.sessions.get(uri)?.cancel(),
    "rpmesh/try": ({ uri, values }) => this.sessions.get(uri)?.tryOut(values),
    "rpmesh/previews": ({ uris }) => {
      const before = this.client.previews;
      const after = (this.client.previews = new Set(uris));
      for (const [uri, session] of this.sessions) if (before.has(uri) !== after.has(uri)) session.previewChanged();
    },
  };

  private readonly requests: RequestHandlers = {
    "rpmesh/outputs": (params) => ({ paths: outputsOf(this.sessionOf(params)) }),
    "rpmesh/export": ({ uri, paths, solver: name }) => {
      const solver = solverNamed(name);
      requireTrust(this.client);
      const session = this.sessions.get(uri);
      return session ? exportSpec(session, paths, solver) : convertMesh(this.pool, meshPathOf(uri), paths, solver);
    },
    "rpmesh/meshScene": async ({ uri }) => ({
      updates: await this.pool.lend((thread) => thread.run("meshScene", meshPathOf(uri))),
    }),
    "rpmesh/shapeSpans": ({ uri, offset }) => ({ spans: this.sessions.get(uri)?.shapeSpans(offset) ?? [] }),
    "rpmesh/sliders": ({ uri }) => ({ sliders: this.sessions.get(uri)?.spec.document.sliders() ?? [] }),
    "rpmesh/selectors": ({ uri, pick }) => ({ choices: this.sessions.get(uri)?.selectorsFor(pick) ?? [] }),
    "rpmesh/entryEdits": ({ uri, entry }) => ({
      edits: this.sessionOf({ uri }).spec.document.faceEntryEdits(entry),
    }),
    "rpmesh/locate": ({ uri, span }) => ({ span: this.sessions.get(uri)?.locate(span) ?? span }),
  };

  private sessionOf({ uri }: DocumentParams): Session {
    const session = this.sessions.get(uri);
    if (!session) throw new InputError("export-refused", `Open ${uri} first.`);
    return session;
  }

  private followDocuments(): void {
    const { client, sessions } = this;
    client.connection.onDidOpenTextDocument(({ textDocument }) => {
      sessions.get(textDocument.uri)?.close();
      const session = new Session(new OpenSpec(textDocument), client, this.pool);
      sessions.set(textDocument.uri, session);
      session.open();
    });
    client.connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) =>
      sessions.get(uri)?.change(contentChanges, version),
    );
    client.connection.onDidSaveTextDocument(({ textDocument: { uri } }) => sessions.get(uri)?.refresh());
    client.connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
      sessions.get(uri)?.close();
      sessions.delete(uri);
    });
  }

  private async execute(command: string, uri: string): Promise<null> {
    const session = this.sessionOf({ uri });
    if (command === COMMANDS.solve) session.solve();
    if (command === COMMANDS.cancel) session.cancel();
    if (command === COMMANDS.export) await exportOutputs(this.client, session);
    return null;
  }

  private configure(settings?: Partial<Settings>): void {
    const { trusted } = this.client.settings;
    this.client.configure(settings);
    if (this.client.settings.trusted !== trusted) for (const session of this.sessions.values()) session.refresh();
  }

  private pullSettings(): void {
    const { isExtension, capabilities, connection } = this.client;
    if (isExtension || !capabilities.workspace?.configuration) return;
    sendAndForget(connection.workspace.getConfiguration("rpmesh").then((settings) => this.configure(settings)));
  }
}

export function serve(connection: Connection): void {
  connection.onInitialize((params) => {
    const client = new Client(connection, params);
    new Server(client);
    const commands = [COMMANDS.solve, COMMANDS.cancel, COMMANDS.export];
    return {
      serverInfo: { name: "rpmesh", version: RPMESH_VERSION },
      capabilities: { ...CAPABILITIES, executeCommandProvider: client.isExtension ? undefined : { commands } },
    };
  });
  connection.listen();
}
