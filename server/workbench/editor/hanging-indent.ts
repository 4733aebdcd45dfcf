import type { Extension, Range } from '@codemirror/state';
import { Decoration, EditorView, ViewPlugin, type DecorationSet, type ViewUpdate } from '@codemirror/view';

/** A deeper indent would leave a narrow pane no room for the text. */
const deepest = 14;

function indents({ state: { doc }, viewport }: EditorView): DecorationSet {
  const lines: Range<Decoration>[] = [];
  for (let at = viewport.from; at < viewport.to;) {
    const { from, to, text } = doc.lineAt(at);
    const hang = Math.min(text.search(/[^ ]|$/), deepest) + 2;
    lines.push(Decoration.line({ attributes: { style: `--hang: ${hang}ch` } }).range(from));
    at = to + 1;
  }
  return Decoration.set(lines);
}

/** Wraps long lines, and keeps what is wrapped under its line's indent, so that the nesting stays readable. */
export const hangingIndent: Extension = [
  EditorView.lineWrapping,
  ViewPlugin.define(
    (view) => ({
      decorations: indents(view),
      update({ docChanged, viewportChanged }: ViewUpdate) {
        if (docChanged || viewportChanged) this.decorations = indents(view);
      },
    }),
    { decorations: ({ decorations }) => decorations },
  ),
];
