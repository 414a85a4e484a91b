import type { Diagnostic } from "@sppa/core";
import { byId, dismissButton, html } from "./dom.js";
import { liveCheck } from "./editor/live-check.js";
import { offerHelp } from "./editor/offer-help.js";
import { decodeLink, encodeLink, LINK_PREFIX } from "./link.js";
import { Results } from "./results/results.js";
import { Workspace } from "./workspace.js";
import "uplot/dist/uPlot.min.css";
import "./styles/page.css";
import "./styles/editor.css";
import "./styles/files.css";
import "./styles/results.css";
import "./styles/picture.css";

/** How long typing must pause before the text is checked and saved. */
const PAUSE_MS = 250;

const form = byId<HTMLFormElement>("controls");
const notice = byId("notice");
const workspace = new Workspace(form, onEdit, tell);
let checked: readonly Diagnostic[] = [];
const check = liveCheck(workspace, byId("check"), (found) => {
  checked = found;
});
const results = new Results(workspace, () => checked);
let pause: ReturnType<typeof setTimeout> | undefined;

function tell(text: string, extra?: HTMLElement): void {
  notice.replaceChildren(
    html("span", {}, text),
    extra ?? "",
    dismissButton(() => notice.replaceChildren()),
  );
}

function onEdit(): void {
  notice.replaceChildren();
  results.noteEdit();
  clearTimeout(pause);
  pause = setTimeout(() => {
    byId("unkept").hidden = workspace.save();
    check();
  }, PAUSE_MS);
}

async function openLink(): Promise<void> {
  const { hash } = location;
  if (!hash.startsWith(LINK_PREFIX)) return;
  // Left in the address, the link would replace later edits at each reload.
  history.replaceState(null, "", location.pathname + location.search);
  try {
    workspace.load("The link", await decodeLink(hash));
  } catch (error) {
    tell(`The link could not be opened: ${(error as Error).message}. Your text is unchanged.`);
  }
}

async function share(): Promise<void> {
  try {
    const { href } = new URL(await encodeLink(workspace.job), location.href);
    const copied = await navigator.clipboard?.writeText(href).then(
      () => true,
      () => false,
    );
    const field = html("input", { readonly: "", value: href, "aria-label": "Link to this model" });
    tell(
      copied
        ? "Copied. The link holds the model, its files and its settings."
        : "Copy this link to the model and its settings.",
      field,
    );
    field.select();
  } catch (error) {
    tell(`No link was made: ${(error as Error).message}.`);
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  results.solve();
});
form.addEventListener("input", () => notice.replaceChildren());
byId("stop").addEventListener("click", () => results.stop());
byId("share").addEventListener("click", share);
addEventListener("hashchange", openLink);
// Caught on the way down, before the editor takes it for a new line.
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    form.requestSubmit();
  },
  { capture: true },
);

offerHelp(workspace.editor.view, tell);
check();
openLink();
