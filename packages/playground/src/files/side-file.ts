/** The files beside a model: how they are read, compared and kept, and what a worker gets of them. */
import type { TextModel } from "@sppa/runtime";
import type { SideFile, Sketch } from "../protocol.js";

const DATA_ENDING = /\.(csv|tsv|xlsx|json|dat)$/i;
/** Those that sppa cannot read keep their bytes too, and get its advice. */
const WORKBOOK_ENDING = /\.(xls[xmb]?|ods|numbers)$/i;
const STRING_OR_COMMENT = /("[^"\n]*"|'[^'\n]*')|#.*|\/\*[\s\S]*?\*\//g;
/** A site may store some five million characters, and the text with its history comes first. */
const MOST_KEPT = 1_000_000;
const FLAGS = ["isWorkbook", "isData", "isExample", "isLost"] as const;
const BYTES_AT_ONCE = 0x2000;

export function toBase64(bytes: Uint8Array): string {
  const pieces = Array.from({ length: Math.ceil(bytes.length / BYTES_AT_ONCE) }, (_, at) =>
    String.fromCharCode(...bytes.subarray(at * BYTES_AT_ONCE, (at + 1) * BYTES_AT_ONCE)),
  );
  return btoa(pieces.join(""));
}

export function bytesOfBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export function bytesOf({ content, isWorkbook }: SideFile): Uint8Array<ArrayBuffer> {
  return isWorkbook ? bytesOfBase64(content) : new TextEncoder().encode(content);
}

export async function sideFileOf(name: string, buffer: ArrayBuffer): Promise<SideFile> {
  const bytes = new Uint8Array(buffer);
  if (WORKBOOK_ENDING.test(name)) return { name, content: toBase64(bytes), isWorkbook: true };
  return { name, content: (await import("@sppa/dsl/texts")).decodeText(bytes) };
}

/** Throws unless `value` is absent or a list of files. */
export function readFiles(value: unknown = []): SideFile[] {
  return (value as SideFile[]).map((file) => {
    const { name, content } = file;
    if (typeof name !== "string" || typeof content !== "string") throw new Error("one of its files is damaged");
    if (file.isWorkbook) atob(content);
    const flags = FLAGS.filter((flag) => typeof file[flag] === "boolean").map((flag) => [flag, file[flag]]);
    return { name, content, ...Object.fromEntries(flags) };
  });
}

export function sizeOf(files: readonly SideFile[] = []): number {
  return files.reduce((total, { content }) => total + content.length, 0);
}

/** Without the contents of the files that would fill the browser's storage. */
export function keepable<Holder extends Pick<Sketch, "files">>(holder: Holder): Holder {
  let room = MOST_KEPT;
  const kept = (file: SideFile): SideFile => {
    if (file.content.length > room) return { ...file, content: "", isLost: true };
    room -= file.content.length;
    return file;
  };
  return { ...holder, files: holder.files?.map(kept) };
}

export function hasOwnFiles({ files = [] }: Pick<Sketch, "files">): boolean {
  return files.some(({ isExample }) => !isExample);
}

export function areSame(one: readonly SideFile[] = [], other: readonly SideFile[] = []): boolean {
  const isTwin = ({ name, content, isData }: SideFile, at: number): boolean =>
    name === other[at].name && content === other[at].content && isData === other[at].isData;
  return one.length === other.length && one.every(isTwin);
}

export function isTable({ name, isWorkbook }: SideFile): boolean {
  return isWorkbook === true || (DATA_ENDING.test(name) && !/\.dat$/i.test(name));
}

/** Unless the user says otherwise, a file of data is given to the model if no statement reads it by name. */
export function dataAmong({ text, files = [] }: Pick<Sketch, "text" | "files">): SideFile[] {
  const texts = [text, ...files.flatMap((file) => (isTable(file) ? [] : file.content))];
  const code = texts.map((each) => each.replace(STRING_OR_COMMENT, "$1")).join("\n");
  const isNamed = (name: string): boolean =>
    code.split(name).some((before, at, pieces) => at < pieces.length - 1 && /["'\s/]$/.test(before));
  return files.filter(
    ({ name, isData, isWorkbook }) => isData ?? ((isWorkbook || DATA_ENDING.test(name)) && !isNamed(name)),
  );
}

export function modelOf(sketch: Sketch): TextModel {
  const files = new Map(sketch.files?.map((file) => [file.name, bytesOf(file)]));
  const dataFiles = dataAmong(sketch).map(({ name }) => ({ file: name, bytes: files.get(name) as Uint8Array }));
  return { text: sketch.text, dataFiles, files, mayWrite: true };
}
