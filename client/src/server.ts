/** The language server, with the types of protocol.ts on its own messages. */
import * as vscode from "vscode";
import { LanguageClient, State, TransportKind } from "vscode-languageclient/node";
import type { ClientNotifications, Requests, ServerNotifications, Settings } from "../../server/src/protocol";
import { SPECS } from "./specs";

export function settings(): Settings {
  const section = vscode.workspace.getConfiguration("rpmesh");
  return {
    solve: section.get("solve", "onSave"),
    threads: section.get("threads", 0),
    trusted: vscode.workspace.isTrusted,
  };
}

export class Server {
  private readonly client: LanguageClient;
  private readonly started = new vscode.EventEmitter<void>();
  /** Fires again after a crash, when a new server has taken over that knows nothing of the old one's work. */
  readonly onDidStart = this.started.event;

  constructor(context: vscode.ExtensionContext) {
    const storage = vscode.Uri.joinPath(context.storageUri ?? context.globalStorageUri, "scenes").fsPath;
    this.client = new LanguageClient(
      "rpmesh",
      { module: context.asAbsolutePath("dist/server.js"), transport: TransportKind.ipc },
      { documentSelector: SPECS, initializationOptions: (): Settings => ({ ...settings(), storage }) },
    );
    const sendSettings = (): void => this.notify("rpmesh/settings", settings());
    context.subscriptions.push(
      this.started,
      this.client.onDidChangeState(({ newState }) => newState === State.Running && this.started.fire()),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("rpmesh") && sendSettings()),
      vscode.workspace.onDidGrantWorkspaceTrust(sendSettings),
    );
  }

  start(): Promise<void> {
    return this.client.start();
  }

  stop(): Promise<void> {
    return this.client.dispose();
  }

  notify<Method extends keyof ClientNotifications>(method: Method, params: ClientNotifications[Method]): void {
    // The language client logs a failure itself, and tells the user when the server is gone for good.
    this.client.sendNotification(method, params).catch(() => undefined);
  }

  request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method]["params"],
  ): Promise<Requests[Method]["result"]> {
    return this.client.sendRequest(method, params);
  }

  /** Each method can have one handler. */
  on<Method extends keyof ServerNotifications>(
    method: Method,
    handler: (params: ServerNotifications[Method]) => void,
  ): vscode.Disposable {
    return this.client.onNotification(method, handler);
  }
}
