import { byId } from "../dom.js";
import type { SideFile } from "../protocol.js";
import { sideFileOf } from "./side-file.js";

/** Each check of the model is sent its files anew. */
const MOST_MEGABYTES = 20;

async function read(file: File): Promise<SideFile> {
  if (file.size > MOST_MEGABYTES * 2 ** 20)
    throw new Error(`${file.name} has more than ${MOST_MEGABYTES} MB, which needs the command line`);
  const buffer = await file.arrayBuffer().catch(() => Promise.reject(new Error(`${file.name} cannot be read`)));
  const made = await sideFileOf(file.name, buffer);
  if (made.content.includes("\0")) throw new Error(`${file.name} is neither text nor a workbook`);
  return made;
}

/** Hands on the files that are dropped on the page, or chosen with its button. */
export function takeFiles(add: (files: SideFile[]) => void, tell: (text: string) => void): void {
  const picker = byId<HTMLInputElement>("file-picker");
  const take = async (given: FileList | null | undefined): Promise<void> => {
    try {
      if (given?.length) add(await Promise.all(Array.from(given, read)));
    } catch (error) {
      tell(`Nothing was added: ${(error as Error).message}.`);
    }
    picker.value = "";
  };
  // Caught on the way down, before an editor puts the file into its text.
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") void take(event.dataTransfer.files);
  };
  for (const type of ["dragover", "drop"] as const) addEventListener(type, onDrag, { capture: true });
  byId("add-files").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => take(picker.files));
}
