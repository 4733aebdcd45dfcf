import { StateEffect, StateField, type Range, type Text } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import type { Span } from '../../model/issue.js';

/** A set of marked stretches that is replaced as a whole, and moves with the text in between. */
export interface Marks {
  readonly field: StateField<DecorationSet>;
  set(spans: readonly Span[]): StateEffect<readonly Span[]>;
}

function marks(decorate: (span: Span, text: Text) => Range<Decoration>[]): Marks {
  const effect = StateEffect.define<readonly Span[]>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(decorations, { effects, changes, newDoc }) {
      const spans = effects.find((one) => one.is(effect))?.value as readonly Span[] | undefined;
      if (!spans) return decorations.map(changes);
      const fitting = spans.filter(({ start, end }) => start < end && end <= newDoc.length);
      const distinct = new Map(fitting.map((span) => [`${span.start} ${span.end}`, span]));
      const ranges = [...distinct.values()].flatMap((span) => decorate(span, newDoc));
      return Decoration.set(ranges, true);
    },
    provide: (own) => EditorView.decorations.from(own),
  });
  return { field, set: (spans) => effect.of(spans) };
}

const litText = Decoration.mark({ class: 'lit' });
const litLine = Decoration.line({ class: 'lit-line' });
const unreadText = Decoration.mark({ class: 'unread', attributes: { title: 'No rule reads this value' } });

export const litMarks = marks(({ start, end }, text) => {
  const ranges: Range<Decoration>[] = [];
  for (let at = start; at < end; at = text.lineAt(at).to + 1) {
    const line = text.lineAt(at);
    const from = Math.max(start, line.from + line.text.search(/\S|$/));
    const to = Math.min(end, line.to);
    ranges.push(litLine.range(line.from), ...(from < to ? [litText.range(from, to)] : []));
  }
  return ranges;
});

export const unreadMarks = marks(({ start, end }) => [unreadText.range(start, end)]);
