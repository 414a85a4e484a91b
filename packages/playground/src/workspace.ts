import { ChoiceFields } from "./choices.js";
import { byId, html } from "./dom.js";
import { Editor } from "./editor/editor.js";
import { EXAMPLES, FIRST_EXAMPLE, filesOfExample } from "./examples.js";
import { FileTabs } from "./files/file-tabs.js";
import { areSame, hasOwnFiles } from "./files/side-file.js";
import { isOwn, isOwnText, isSameWork, keepOwnText, ownTexts } from "./own-texts.js";
import type { Choices, Sketch } from "./protocol.js";
import { THIS_TAB } from "./storage.js";
import { WayBack } from "./way-back.js";

/** Without choices, the present ones stay. */
type Loaded = Omit<Sketch, "choices"> & Partial<Sketch>;

const LONGEST_TITLE = 40;

function titleOf(text: string): string {
  const [line] = text.trimStart().split("\n", 1);
  return line.length > LONGEST_TITLE ? `${line.slice(0, LONGEST_TITLE)}…` : line;
}

function isSame(one: Choices, other: Choices): boolean {
  return one.backend === other.backend && one.strategy === other.strategy && one.timeLimit === other.timeLimit;
}

/** The text, its files and the settings: what replaces them, how they are kept, and the ways back to the user's own. */
export class Workspace {
  readonly editor: Editor;
  readonly tabs: FileTabs;
  private readonly fields: ChoiceFields;
  private readonly wayBack = new WayBack(byId("way-back"), (job) => this.restore(job));
  private readonly menu = byId<HTMLSelectElement>("examples");
  private readonly ownGroup = html("optgroup", { label: "Your texts" });
  private listed: readonly Sketch[] = [];
  /** The entry among the user's own texts that edits in this tab bring up to date. */
  private entry: Sketch | undefined;
  /** Counts the choices from the menu, so that a slow example does not replace a later one. */
  private choiceCount = 0;
  private hasUnsavedEdits = false;
  private isLoading = false;

  constructor(
    form: HTMLFormElement,
    onEdit: () => void,
    private readonly tell: (text: string) => void,
  ) {
    this.fields = new ChoiceFields(form);
    this.editor = new Editor(byId("editor"), EXAMPLES.get(FIRST_EXAMPLE) ?? "", (isWholeText) => {
      this.noteEdit(isWholeText);
      onEdit();
    });
    const onFiles = (): void => {
      this.hasUnsavedEdits = true;
      if (!this.isLoading) this.noteTouch();
      onEdit();
    };
    this.tabs = new FileTabs(this.editor, {
      onChange: onFiles,
      tell,
      openModel: (name, text) => this.load(name, { text, files: this.tabs.files }),
    });
    const { job } = this;
    this.entry = job;
    if (isOwn(job) && !ownTexts().some((other) => isSameWork(other, job))) keepOwnText(job);
    this.menu.append(...Array.from(EXAMPLES.keys(), (name) => new Option(name.replaceAll("-", " "), name)));
    this.menu.addEventListener("change", () => this.loadChosen());
    form.addEventListener("change", () => this.keepOwn());
    addEventListener("storage", () => this.listOwnTexts());
    addEventListener("pagehide", () => this.save());
    this.listOwnTexts();
  }

  get job(): Sketch {
    return { text: this.editor.text, files: this.tabs.files, choices: this.fields.read() };
  }

  /** False if the browser will not keep it all. A tab with no news keeps only its own copy: another's may be newer. */
  save(): boolean {
    const stores = this.hasUnsavedEdits ? undefined : THIS_TAB;
    const isKept = this.editor.save(stores);
    const areFilesKept = this.tabs.save(stores);
    this.wayBack.save(stores);
    if (this.hasUnsavedEdits) this.keepOwn();
    this.hasUnsavedEdits = false;
    return isKept && areFilesKept;
  }

  /** Shows what `origin` holds, and offers the way back to what the user had. */
  load(origin: string, loaded: Loaded): void {
    const before = this.job;
    this.replace(loaded);
    const after = this.job;
    const { offer } = this.wayBack;
    const losesFiles = hasOwnFiles(before) && !areSame(before.files, after.files);
    const losesText = isOwnText(before.text) && before.text !== after.text;
    const losesChoices = !isSame(before.choices, after.choices);
    if (offer && isSameWork(offer.job, after) && isSame(offer.job.choices, after.choices)) this.wayBack.set(undefined);
    // Through a row of examples and links, the way back leads to where the row began.
    else if (offer && (offer.isUntouched || !(losesText || losesFiles)))
      this.wayBack.set({ ...offer, isUntouched: true });
    else if (losesText || losesFiles || losesChoices) {
      const reason = `${origin} has replaced your ${losesText ? "text" : losesFiles ? "files" : "settings"}.`;
      this.wayBack.set({ job: before, reason, isUntouched: true });
    }
  }

  private restore(job: Sketch): void {
    if (isSameWork(job, this.wayBack.offer?.job)) this.wayBack.set(undefined);
    this.replace(job);
    this.editor.focus();
  }

  private replace({ text, files = [], choices }: Loaded): void {
    this.keepOwn();
    this.isLoading = true;
    if (text !== this.editor.text) this.editor.load(text);
    this.tabs.load(files);
    this.isLoading = false;
    if (choices) this.fields.write(choices);
    this.entry = this.job;
    this.listOwnTexts();
  }

  private noteEdit(isWholeText: boolean): void {
    this.hasUnsavedEdits = true;
    this.nameExample();
    if (this.isLoading) return;
    // A paste over everything, or an undo across a load, is another text, not a new version of the one before.
    if (isWholeText) this.entry = undefined;
    const { offer } = this.wayBack;
    if (isWholeText && offer?.job.text === this.editor.text) {
      // The editor's own undo has brought the text back, and its files and settings come with it.
      this.fields.write(offer.job.choices);
      this.wayBack.set(undefined);
      this.tabs.load(offer.job.files ?? []);
    } else this.noteTouch();
  }

  private noteTouch(): void {
    const { offer } = this.wayBack;
    if (offer?.isUntouched) this.wayBack.set({ ...offer, isUntouched: false });
  }

  private keepOwn(): void {
    const { job } = this;
    if (!isOwn(job)) return;
    keepOwnText(job, this.entry);
    this.entry = job;
    this.listOwnTexts();
  }

  private listOwnTexts(): void {
    this.listed = ownTexts().filter((other) => !isSameWork(other, this.entry));
    this.ownGroup.replaceChildren(...this.listed.map(({ text }, at) => new Option(titleOf(text), String(at))));
    if (this.listed.length > 0) this.menu.append(this.ownGroup);
    else this.ownGroup.remove();
    this.nameExample();
  }

  private nameExample(): void {
    const { job } = this;
    this.menu.value = hasOwnFiles(job) ? "" : ([...EXAMPLES].find(([, text]) => text === job.text)?.[0] ?? "");
  }

  private async loadChosen(): Promise<void> {
    const name = this.menu.value;
    const text = EXAMPLES.get(name);
    const count = ++this.choiceCount;
    if (text === undefined) return this.restore(this.listed[Number(name)]);
    try {
      const files = await filesOfExample(name);
      if (count === this.choiceCount) this.load("The example", { text, files });
    } catch {
      this.tell("The example's files could not be downloaded.");
      this.nameExample();
    }
  }
}
