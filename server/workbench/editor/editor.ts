import { acceptCompletion, type CompletionSource } from '@codemirror/autocomplete';
import { indentWithTab } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { xml } from '@codemirror/lang-xml';
import { syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState, type Extension, type Text } from '@codemirror/state';
import { EditorView, keymap, placeholder, type ViewUpdate } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { basicSetup } from 'codemirror';
import type { Span } from '../../model/issue.js';
import type { Problem } from '../report/problems.js';
import { syntaxOf, type Syntax } from '../text/recognise.js';
import type { NamedText } from '../work.js';
import { diagnosticsIn } from './diagnostics.js';
import { fmlLanguage } from './fml-language.js';
import { hangingIndent } from './hanging-indent.js';
import { litMarks, unreadMarks } from './marks.js';

export interface EditorOptions {
  /** Without it, the text is read-only. */
  readonly onEdit?: () => void;
  /** The user has put the cursor somewhere. */
  readonly onPoint: (file: string, offset: number, line: Span) => void;
  readonly placeholder?: string;
  readonly completion?: CompletionSource;
}

const languages: Readonly<Record<Syntax, Extension>> = { json: json(), xml: xml(), fml: fmlLanguage };
const language = new Compartment();

function syntaxIn(doc: Text): Syntax {
  return syntaxOf(doc.sliceString(0, 1000));
}

const followSyntax = EditorState.transactionExtender.of(({ docChanged, startState, newDoc }) => {
  const syntax = docChanged ? syntaxIn(newDoc) : undefined;
  return syntax && syntax !== syntaxIn(startState.doc) ? { effects: language.reconfigure(languages[syntax]) } : null;
});

/** One text of the page. */
export class Editor implements NamedText {
  readonly name: string;
  private readonly view: EditorView;

  constructor({ name, text }: NamedText, options: EditorOptions) {
    const { onEdit, completion } = options;
    this.name = name;
    this.view = new EditorView({
      doc: text,
      extensions: [
        basicSetup,
        language.of(languages[syntaxOf(text)]),
        followSyntax,
        syntaxHighlighting(classHighlighter),
        lintGutter(),
        litMarks.field,
        unreadMarks.field,
        hangingIndent,
        EditorView.contentAttributes.of({ 'aria-label': name, ...(!onEdit && { inputmode: 'none' }) }),
        EditorView.updateListener.of((update) => this.notify(update, options)),
        // The page opens a dropped file, which the editor would insert.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        onEdit ? keymap.of([{ key: 'Tab', run: acceptCompletion }, indentWithTab]) : EditorState.readOnly.of(true),
        options.placeholder ? placeholder(options.placeholder) : [],
        completion ? fmlLanguage.data.of({ autocomplete: completion }) : [],
      ],
    });
  }

  get element(): HTMLElement {
    return this.view.dom;
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces only what differs, so that the view stays where it is. */
  show(given: string): void {
    // Cut between its two characters, a line end would become two.
    const text = given.replace(/\r\n?/g, '\n');
    const old = this.text;
    const shorter = Math.min(old.length, text.length);
    let from = 0;
    while (from < shorter && old[from] === text[from]) from++;
    let tail = 0;
    while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({ changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) } });
  }

  lineOf(offset: number): number {
    return this.view.state.doc.lineAt(this.within(offset)).number;
  }

  underline(problems: readonly Problem[]): void {
    this.view.dispatch(setDiagnostics(this.view.state, diagnosticsIn(this.name, this.text, problems)));
  }

  markUnread(spans: readonly Span[]): void {
    this.view.dispatch({ effects: unreadMarks.set(spans) });
  }

  light(spans: readonly Span[]): void {
    this.view.dispatch({ effects: litMarks.set(spans) });
  }

  /** Scrolls the editor alone. CodeMirror's own way would also scroll a narrow page away from what was clicked. */
  reveal({ start }: Span): void {
    const { view } = this;
    const { scrollDOM } = view;
    view.requestMeasure({
      read: () => view.lineBlockAt(this.within(start)),
      write({ top, bottom }) {
        const { scrollTop, clientHeight } = scrollDOM;
        if (top < scrollTop || bottom > scrollTop + clientHeight - 16) scrollDOM.scrollTop = top - clientHeight / 3;
      },
    });
  }

  /** With an offset, it moves the cursor there. */
  focus(offset?: number): void {
    this.view.focus();
    if (offset === undefined) return;
    const anchor = this.within(offset);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 80 }) });
  }

  destroy(): void {
    this.view.destroy();
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }

  private notify({ docChanged, transactions, state }: ViewUpdate, { onEdit, onPoint }: EditorOptions): void {
    if (docChanged) return onEdit?.();
    if (!transactions.some((transaction) => transaction.isUserEvent('select'))) return;
    const { head } = state.selection.main;
    const { from, to } = state.doc.lineAt(head);
    onPoint(this.name, head, { start: from, end: to });
  }
}
