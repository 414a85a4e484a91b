import { CompletionItemKind, SymbolKind } from "vscode-languageserver";
import type { Completion, OutlineItem } from "../service/index.js";

export const COMPLETION_KINDS: Readonly<Record<Completion["kind"], CompletionItemKind>> = {
  set: CompletionItemKind.Enum,
  param: CompletionItemKind.Constant,
  var: CompletionItemKind.Variable,
  interval: CompletionItemKind.Event,
  constraint: CompletionItemKind.Operator,
  objective: CompletionItemKind.Value,
  function: CompletionItemKind.Function,
  piecewise: CompletionItemKind.Function,
  problem: CompletionItemKind.Module,
  unknown: CompletionItemKind.Text,
  index: CompletionItemKind.TypeParameter,
  member: CompletionItemKind.EnumMember,
  suffix: CompletionItemKind.Property,
  keyword: CompletionItemKind.Keyword,
  builtin: CompletionItemKind.Function,
};

export const SYMBOL_KINDS: Readonly<Record<OutlineItem["kind"], SymbolKind>> = {
  set: SymbolKind.Enum,
  param: SymbolKind.Constant,
  var: SymbolKind.Variable,
  interval: SymbolKind.Event,
  constraint: SymbolKind.Operator,
  objective: SymbolKind.Number,
  function: SymbolKind.Function,
  piecewise: SymbolKind.Function,
  problem: SymbolKind.Module,
  unknown: SymbolKind.Null,
};
