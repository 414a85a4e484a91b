import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

const MARK = Decoration.line({ class: "marked-line" });

export const markLines = StateEffect.define<readonly number[]>();

/** The lines that a result blames. An edit clears them, since the result is then about another model. */
export const markedLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { docChanged, effects, newDoc }) {
    const lines: readonly number[] | undefined = effects.find((effect) => effect.is(markLines))?.value;
    if (!lines) return docChanged ? Decoration.none : marks;
    const present = [...new Set(lines)].filter((line) => line >= 1 && line <= newDoc.lines);
    return Decoration.set(
      present.map((line) => MARK.range(newDoc.line(line).from)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});
