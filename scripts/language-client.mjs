// An editor's side of the Language Server Protocol, for tests and benchmarks.
import { spawn } from "node:child_process";
import { createProtocolConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

/** `args` are those of Node. `open` and `edit` resolve with the diagnostics that follow. */
export async function startLanguageServer(args, cwd) {
  const child = spawn(process.execPath, args, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  const exit = new Promise((resolve) => child.on("exit", resolve));
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const waiting = new Map();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  await connection.sendNotification("initialized", {});
  let count = 0;

  async function open(text) {
    const uri = `untitled:${++count}.sppa-model`;
    const document = TextDocument.create(uri, "sppa", 1, text);
    const tell = (method, params) =>
      new Promise((resolve) => {
        waiting.set(uri, resolve);
        connection.sendNotification(`textDocument/${method}`, params);
      });
    const ask = (method, params) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...params });
    return {
      document,
      ask,
      diagnostics: await tell("didOpen", { textDocument: { uri, languageId: "sppa", version: 1, text } }),
      edit(from, to, inserted) {
        const contentChanges = [
          { range: { start: document.positionAt(from), end: document.positionAt(to) }, text: inserted },
        ];
        TextDocument.update(document, contentChanges, document.version + 1);
        return tell("didChange", { textDocument: { uri, version: document.version }, contentChanges });
      },
      formatted: async () =>
        TextDocument.applyEdits(document, await ask("formatting", { options: { tabSize: 2, insertSpaces: true } })),
    };
  }

  async function close() {
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    return exit;
  }

  return { open, close };
}
