/** The language service over the Language Server Protocol. */
import type { Span } from "@sppa/dsl/editors";
import {
  type CompletionItem,
  createConnection,
  DiagnosticSeverity,
  type DocumentSymbol,
  LSPErrorCodes,
  MarkupKind,
  type Position,
  type Range,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { type Hover, ModelDocument } from "../service/index.js";
import { COMPLETION_KINDS, SYMBOL_KINDS } from "./kinds.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: [".", "[", "'"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
};
const SEVERITIES = { error: DiagnosticSeverity.Error, warning: DiagnosticSeverity.Warning };
/** A data file starts in its data section, and has no declarations to be held against. */
const DATA_FILE = /\.dat$/i;
const ORDER_DIGITS = 6;

/** One version of an open text, with its offsets as positions. */
class Open {
  readonly model: ModelDocument;

  constructor(private readonly document: TextDocument) {
    this.model = new ModelDocument(document.getText());
  }

  offsetAt(position: Position): number {
    return this.document.offsetAt(position);
  }

  rangeOf({ start, end }: Span): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) };
  }
}

/** A comment is the user's text, and no markup. */
function markdownOf({ declaration, comment }: Hover): string {
  const fence = "`".repeat(Math.max(2, ...Array.from(declaration.matchAll(/`+/g), ([run]) => run.length)) + 1);
  const prose = comment.replace(/[\\`*_[\]<>#|~&!]/g, "\\$&").replaceAll("\n", "  \n");
  return `${fence}sppa\n${declaration}\n${fence}\n${prose}`.trimEnd();
}

/** Serves one editor until it says exit, which ends the process. */
export function serveLanguage(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = createConnection(input, output);
  const documents = new TextDocuments(TextDocument);
  const analyzed = new WeakMap<TextDocument, Open>();
  const openAt = (uri: string): Open | undefined => {
    const document = documents.get(uri);
    if (!document || DATA_FILE.test(uri)) return undefined;
    const known = analyzed.get(document);
    const open = known?.model.text === document.getText() ? known : new Open(document);
    analyzed.set(document, open);
    return open;
  };
  type Asked = { textDocument: { uri: string }; position?: Position };
  const answering =
    <Params extends Asked, Reply>(answer: (open: Open, offset: number, params: Params) => Reply) =>
    (params: Params): Reply | null => {
      const open = openAt(params.textDocument.uri);
      return open ? (answer(open, params.position ? open.offsetAt(params.position) : 0, params) ?? null) : null;
    };

  const due = new Set<string>();
  const publish = (): void => {
    for (const uri of due) {
      const open = openAt(uri);
      const findings = open?.model.findings() ?? [];
      const diagnostics = findings.map((found) => ({
        range: (open as Open).rangeOf(found),
        severity: SEVERITIES[found.severity],
        message: found.message,
        source: "sppa",
      }));
      void connection.sendDiagnostics({ uri, version: documents.get(uri)?.version, diagnostics });
    }
    due.clear();
  };
  // Edits that have already arrived are taken in first.
  const publishSoon = ({ document }: { document: TextDocument }): void => {
    if (due.size === 0) setTimeout(publish, 1);
    due.add(document.uri);
  };
  documents.onDidChangeContent(publishSoon);
  documents.onDidClose(publishSoon);

  connection.onInitialize(() => ({ capabilities: CAPABILITIES, serverInfo: { name: "sppa" } }));
  connection.onCompletion(
    answering((open, offset) => {
      const { start, end, items } = open.model.complete(offset);
      const range = open.rangeOf({ start, end });
      return items.map(
        ({ label, kind, detail, comment }, at): CompletionItem => ({
          label,
          kind: COMPLETION_KINDS[kind],
          detail,
          documentation: comment || undefined,
          sortText: String(at).padStart(ORDER_DIGITS, "0"),
          textEdit: { range, newText: label },
        }),
      );
    }),
  );
  connection.onHover(
    answering((open, offset) => {
      const hover = open.model.hover(offset);
      return hover && { range: open.rangeOf(hover), contents: { kind: MarkupKind.Markdown, value: markdownOf(hover) } };
    }),
  );
  connection.onDefinition(
    answering((open, offset, { textDocument: { uri } }) => {
      const span = open.model.definition(offset);
      return span && { uri, range: open.rangeOf(span) };
    }),
  );
  connection.onReferences(
    answering((open, offset, { textDocument: { uri }, context }) => {
      const declared = context?.includeDeclaration === false ? open.model.definition(offset) : undefined;
      const spans = open.model.references(offset).filter(({ start }) => start !== declared?.start);
      return spans.map((span) => ({ uri, range: open.rangeOf(span) }));
    }),
  );
  connection.onDocumentHighlight(
    answering((open, offset) => open.model.references(offset).map((span) => ({ range: open.rangeOf(span) }))),
  );
  connection.onPrepareRename(
    answering((open, offset) => {
      const name = open.model.definition(offset) && open.model.hover(offset);
      return name && open.rangeOf(name);
    }),
  );
  connection.onRenameRequest(
    answering((open, offset, { textDocument: { uri }, newName }) => {
      try {
        return {
          changes: {
            [uri]: open.model
              .rename(offset, newName)
              .map((edit) => ({ range: open.rangeOf(edit), newText: edit.text })),
          },
        };
      } catch (error) {
        return new ResponseError<void>(LSPErrorCodes.RequestFailed, (error as Error).message);
      }
    }),
  );
  connection.onDocumentSymbol(
    answering((open) =>
      open.model.outline().map(
        (item): DocumentSymbol => ({
          name: item.name,
          detail: item.kind,
          kind: SYMBOL_KINDS[item.kind],
          range: open.rangeOf(item),
          selectionRange: open.rangeOf(item.selection),
        }),
      ),
    ),
  );
  connection.onDocumentFormatting(
    answering((open, _, { options: { insertSpaces, tabSize } }) => {
      const { text } = open.model;
      const newText = open.model.format(insertSpaces ? " ".repeat(tabSize) : "\t");
      return newText === text ? [] : [{ range: open.rangeOf({ start: 0, end: text.length }), newText }];
    }),
  );
  documents.listen(connection);
  connection.listen();
}
