import { ModelDocument } from "@sppa/editor";
import type { LanguageRequest, ReplyTo } from "../protocol.js";

let latest: ModelDocument | undefined;

export function replyTo({ text, method, args }: LanguageRequest): ReplyTo<LanguageRequest> {
  if (latest?.text !== text) latest = new ModelDocument(text);
  return { status: "ok", value: Reflect.apply(latest[method], latest, args) };
}
