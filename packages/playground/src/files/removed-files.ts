import { button, dismissButton, html } from "../dom.js";
import type { SideFile } from "../protocol.js";
import { keep, recall, THIS_TAB } from "../storage.js";
import { keepable, readFiles } from "./side-file.js";

const KEY = "removed-files";
const VERSION = 1;
const MOST_FILES = 10;

/** The bar that offers to bring back files that were removed or replaced. It stays until it is used or dismissed. */
export class RemovedFiles {
  private files: readonly SideFile[] = [];

  constructor(
    private readonly bar: HTMLElement,
    private readonly restore: (file: SideFile) => void,
  ) {
    this.set(recall(KEY, (kept) => readFiles(Object(kept).files), THIS_TAB) ?? []);
  }

  add(files: readonly SideFile[]): void {
    this.set([...files, ...this.files].slice(0, MOST_FILES));
  }

  private set(files: readonly SideFile[]): void {
    this.files = files.filter(({ content }) => content !== "");
    keep(KEY, keepable({ version: VERSION, files: this.files }), THIS_TAB);
    const offer = (file: SideFile): HTMLElement =>
      button(`Bring back ${file.name}`, () => {
        this.set(this.files.filter((other) => other !== file));
        this.restore(file);
      });
    const parts = [
      html("span", {}, "Removed or replaced:"),
      ...this.files.map(offer),
      dismissButton(() => this.set([])),
    ];
    this.bar.replaceChildren(...(this.files.length > 0 ? parts : []));
  }
}
