import { button, byId, download } from "../dom.js";
import type { Editor, Reveal } from "../editor/editor.js";
import type { SideFile } from "../protocol.js";
import { keep, recall, type Stores } from "../storage.js";
import { FileEditor } from "./file-editor.js";
import { takeFiles } from "./intake.js";
import { RemovedFiles } from "./removed-files.js";
import { areSame, bytesOf, dataAmong, keepable, readFiles } from "./side-file.js";

const KEY = "files";
const VERSION = 1;
const MODEL_NAME = "model.sppa-model";
/** The place of the model's own tab among the files. */
const MODEL = -1;
const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

export interface FileListener {
  onChange(): void;
  tell(text: string): void;
  /** A file that is to take the place of the model. */
  openModel(name: string, text: string): void;
}

/** The files beside the model, each on a tab. */
export class FileTabs {
  files: readonly SideFile[] = recall(KEY, (kept) => readFiles(Object(kept).files)) ?? [];
  private shown = MODEL;
  private readonly list = byId("tabs");
  private readonly name = byId<HTMLInputElement>("file-name");
  private readonly isData = byId<HTMLInputElement>("is-data");
  private readonly fileEditor = new FileEditor(byId("file-editor"), (content) => this.change({ content }));
  private readonly removed = new RemovedFiles(byId("removed"), (file) => {
    this.put([file]);
    this.focusTab();
  });

  constructor(
    private readonly editor: Editor,
    private readonly listener: FileListener,
  ) {
    const onClick = (id: string, act: () => void): void => byId(id).addEventListener("click", act);
    onClick("new-file", () => this.create());
    onClick("remove-file", () => this.remove());
    onClick("save-model", () => download(MODEL_NAME, editor.text));
    onClick("save-file", () => download(this.files[this.shown].name, bytesOf(this.files[this.shown])));
    this.name.addEventListener("change", () => this.rename(this.name.value.trim()));
    this.isData.addEventListener("change", () => this.change({ isData: this.isData.checked }));
    this.list.addEventListener("keydown", ({ key }) => this.step(STEPS[key]));
    takeFiles((added) => this.add(added), listener.tell);
    this.show(MODEL);
  }

  /** False if the browser will not keep them all. */
  save(stores?: Stores): boolean {
    const { files = [] } = keepable({ files: this.files });
    return keep(KEY, { version: VERSION, files }, stores) && areSame(files, this.files);
  }

  load(files: readonly SideFile[]): void {
    if (areSame(files, this.files)) this.show(MODEL);
    else this.set(files, MODEL);
  }

  /** Goes to a place in any file. `inModel` does so in the model's own text. */
  revealing(inModel: Reveal): Reveal {
    return (place) => {
      this.show(this.placeOf(place.file));
      if (this.shown !== MODEL) this.fileEditor.reveal(place);
      else if (place.file === undefined) inModel(place);
    };
  }

  private placeOf(name: string | undefined): number {
    return this.files.findIndex((file) => file.name === name);
  }

  private set(files: readonly SideFile[], shown: number): void {
    this.files = files;
    this.show(shown);
    this.listener.onChange();
  }

  private change(changes: Partial<SideFile>): SideFile {
    this.files = this.files.with(this.shown, { ...this.files[this.shown], ...changes, isExample: false });
    this.listener.onChange();
    return this.files[this.shown];
  }

  private add(added: readonly SideFile[]): void {
    const model = added.find(({ name }) => name.endsWith(".sppa-model"));
    const others = added.filter((file) => file !== model);
    if (others.length > 0)
      this.put(others.map((file) => ({ ...file, isData: this.files[this.placeOf(file.name)]?.isData })));
    if (model) this.listener.openModel(model.name, model.content);
  }

  /** Each takes the place of the file of its name. */
  private put(added: readonly SideFile[]): void {
    const isReplaced = (old: SideFile): boolean =>
      added.some(({ name, content }) => name === old.name && content !== old.content);
    this.removed.add(this.files.filter(isReplaced));
    const files = [...new Map([...this.files, ...added].map((file) => [file.name, file])).values()];
    this.set(
      files,
      files.findIndex(({ name }) => name === added[0].name),
    );
  }

  private create(): void {
    let name = "data.csv";
    for (let count = 2; this.placeOf(name) >= 0; count++) name = `data${count}.csv`;
    this.set([...this.files, { name, content: "" }], this.files.length);
    this.name.focus();
    this.name.select();
  }

  private rename(name: string): void {
    const isFree = name !== "" && [MODEL, this.shown].includes(this.placeOf(name));
    if (isFree) this.change({ name });
    else this.listener.tell("Each file needs a name of its own.");
    this.show(this.shown);
  }

  private remove(): void {
    const file = this.files[this.shown];
    this.set(this.files.toSpliced(this.shown, 1), this.shown - 1);
    this.focusTab();
    this.removed.add([file]);
  }

  private step(by: number | undefined): void {
    if (by === undefined) return;
    const count = this.files.length + 1;
    this.show(((this.shown + 1 + by + count) % count) - 1);
    this.focusTab();
  }

  private focusTab(): void {
    (this.list.children[this.shown + 1] as HTMLElement).focus();
  }

  /** The tabs are kept, so that a click that ends an edit of a name still lands on one. */
  private show(at: number): void {
    const { list, files } = this;
    this.shown = at;
    while (list.children.length > files.length + 1) list.lastChild?.remove();
    for (let tab = list.children.length; tab <= files.length; tab++)
      list.append(button("", () => this.show(tab - 1), { role: "tab" }));
    for (const [tab, textContent] of [
      "Model",
      ...files.map(({ name, isLost }) => (isLost ? `${name} (lost)` : name)),
    ].entries()) {
      const isShown = tab - 1 === at;
      Object.assign(list.children[tab], { ariaSelected: String(isShown), tabIndex: isShown ? 0 : -1 });
      if (list.children[tab].textContent !== textContent) list.children[tab].textContent = textContent;
    }
    for (const id of ["editor", "model-tools"]) byId(id).hidden = at !== MODEL;
    for (const id of ["file-editor", "file-tools"]) byId(id).hidden = at === MODEL;
    if (at === MODEL) return;
    this.name.value = files[at].name;
    this.isData.checked = dataAmong({ text: this.editor.text, files }).includes(files[at]);
    this.fileEditor.show(files[at]);
  }
}
