// The VS Code extension. It starts the server that it carries, and never a program of the workspace.
import type { ExtensionContext } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

export async function activate(context: ExtensionContext): Promise<void> {
  const server = { module: context.asAbsolutePath("server.js"), transport: TransportKind.stdio };
  const client = new LanguageClient("sppa", "sppa", server, { documentSelector: [{ language: "sppa" }] });
  context.subscriptions.push(client);
  await client.start();
}
