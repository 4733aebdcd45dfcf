import { Editor, type EditorOptions } from '../editor/editor.js';
import type { GroupInput } from '../text/entry-group.js';
import { sourceName } from '../work.js';
import { Pane } from './pane.js';

const placeholder = 'Paste JSON or XML here, or drop a file.\nIt goes to this server only, and is not kept.';

/** One text for each source input of the map. */
export class SourcePane extends Pane {
  /** Also those that the map has no input for now, since its heading may be in the middle of an edit. */
  private all: Editor[] = [];
  private inputs: readonly GroupInput[] = [];

  constructor(private readonly options: EditorOptions) {
    super('source');
  }

  replace(texts: readonly string[]): void {
    for (const editor of this.all) editor.destroy();
    this.all = texts.map((text, position) => this.editorOf(text, position));
    this.fit(this.inputs);
  }

  fit(inputs: readonly GroupInput[]): void {
    this.inputs = inputs;
    const labels = inputs.length ? inputs.map(({ name }) => name) : [''];
    this.setTabs(
      labels.map((label, position) => ({ label, editor: (this.all[position] ??= this.editorOf('', position)) })),
    );
  }

  private editorOf(text: string, position: number): Editor {
    return new Editor({ name: sourceName(position), text }, { ...this.options, placeholder });
  }
}
