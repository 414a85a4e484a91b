/** The README and the docs as pages of the built site, under manual/. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { Marked, type Token } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";
import type { Plugin } from "vite";

const ROOT = resolve(import.meta.dirname, "../..");
const STYLE = `:root { color-scheme: light dark; }
body { max-width: 52rem; margin: 0 auto; padding: 1rem; font: 16px/1.55 system-ui, "Liberation Sans", sans-serif; }
pre, table { display: block; overflow-x: auto; }
pre { padding: 0.8rem; border-radius: 6px; background: #8881; }
code { font-size: 0.88em; }
:is(p, li) code { overflow-wrap: anywhere; }
table { border-collapse: collapse; }
th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid #8884; text-align: left; vertical-align: top; }
img { max-width: 100%; }`;

function pageNameOf(path: string): string {
  return `${basename(path, ".md").replace("README", "index")}.html`;
}

/** `emit` is given each other file that the page links to. A link to a folder becomes plain text. */
function pageOf(path: string, emit: (name: string, source: Buffer) => void): string {
  const walkTokens = (token: Token): void => {
    if ((token.type !== "link" && token.type !== "image") || /^(#|\w+:)/.test(token.href)) return;
    const [file, anchor] = token.href.split(/(?=#)/);
    const target = resolve(dirname(path), file);
    if (!existsSync(target) || statSync(target).isDirectory()) token.type = "text";
    else if (file.endsWith(".md")) token.href = pageNameOf(target) + (anchor ?? "");
    else {
      token.href = relative(ROOT, target) + (/\.(png|xlsx)$/.test(file) ? "" : ".txt");
      emit(token.href, readFileSync(target));
    }
  };
  const body = new Marked(gfmHeadingId(), { walkTokens }).parse(readFileSync(path, "utf8"), { async: false });
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${/<h1[^>]*>(.*?)<\/h1>/.exec(body)?.[1].replace(/<.*?>/g, "")}</title><link rel="icon" href="data:,"><style>${STYLE}</style>
<nav><a href="index.html#the-manual">Contents</a> · <a href="../">Playground</a></nav><main>${body}</main></html>`;
}

export const writeManual: Plugin = {
  name: "write-manual",
  generateBundle() {
    const files = new Map<string, string | Buffer>();
    const docs = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
    for (const path of [join(ROOT, "README.md"), ...docs.map((name) => join(ROOT, "docs", name))])
      files.set(
        pageNameOf(path),
        pageOf(path, (name, source) => files.set(name, source)),
      );
    for (const [name, source] of files) this.emitFile({ type: "asset", fileName: `manual/${name}`, source });
  },
};
