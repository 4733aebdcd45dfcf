import type { Editor } from '../editor/editor.js';
import { byId, create } from './elements.js';

export interface Tab {
  readonly editor: Editor;
  readonly label: string;
  readonly onClose?: () => void;
}

/** Shows one of its editors, and tabs if it has several. */
export class Pane {
  private tabs: readonly Tab[] = [];
  private shown: Editor | undefined;

  constructor(readonly id: 'source' | 'map' | 'result') {}

  get editors(): Editor[] {
    return this.tabs.map(({ editor }) => editor);
  }

  get current(): Editor | undefined {
    return this.shown;
  }

  protected setTabs(tabs: readonly Tab[]): void {
    const before = this.editors;
    this.tabs = tabs;
    const { editors, shown } = this;
    for (const editor of before) if (!editors.includes(editor)) editor.element.remove();
    for (const editor of editors) if (!before.includes(editor)) byId(`${this.id}-editor`).append(editor.element);
    this.show(shown && editors.includes(shown) ? shown : editors[0]);
  }

  editorNamed(name: string): Editor | undefined {
    return this.editors.find((editor) => editor.name === name);
  }

  /** Shows the editor with this name, if it is one of this pane's. */
  bringForward(name: string): Editor | undefined {
    const editor = this.editorNamed(name);
    if (editor && editor !== this.shown) this.show(editor);
    return editor;
  }

  private show(editor: Editor | undefined): void {
    for (const one of this.editors) one.element.inert = one !== editor;
    this.shown = editor;
    const tabs = this.tabs.length > 1 ? this.tabs.map((tab) => this.elementOf(tab)) : [];
    byId(`${this.id}-tabs`).replaceChildren(...tabs);
  }

  private elementOf({ editor, label, onClose }: Tab): HTMLElement {
    const onclick = (): void => {
      this.show(editor);
      editor.focus();
    };
    const open = create('button', { onclick, ariaPressed: String(editor === this.shown) }, label);
    const close = onClose && create('button', { onclick: onClose, ariaLabel: `Remove ${label}` }, '×');
    return create('span', { className: 'tab' }, open, close ?? '');
  }
}
