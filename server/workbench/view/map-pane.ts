import type { Stored } from '../api/store.js';
import type { MapFile } from '../draft.js';
import { Editor, type EditorOptions } from '../editor/editor.js';
import { mapName } from '../work.js';
import { agree } from './dialogs.js';
import { byId } from './elements.js';
import { Pane } from './pane.js';

interface OpenFile {
  readonly editor: Editor;
  /** As it was opened or last saved. Not known of a draft that had been edited. */
  original: string | undefined;
  stored: Stored | undefined;
}

const placeholder = 'Write a map here, or drop a file.\nExamples has some to start from.';

/** The map, and the definitions that go with it. */
export class MapPane extends Pane {
  private open: OpenFile[] = [];

  constructor(private readonly options: EditorOptions & { readonly onEdit: () => void }) {
    super('map');
  }

  /** The map comes first. */
  get files(): MapFile[] {
    return this.open.map(({ editor: { name, text }, original, stored }) => ({
      name,
      text,
      isEdited: text !== original,
      stored,
    }));
  }

  replace(files: readonly MapFile[]): void {
    this.setOpen(files.map((file) => this.opened(file)));
  }

  /** Opens a definition, in place of one with its name. */
  add(file: MapFile): void {
    this.setOpen([...this.open.filter(({ editor }) => editor.name !== file.name), this.opened(file)]);
  }

  markSaved({ name, text }: MapFile, stored: Stored): void {
    const file = this.open.find(({ editor }) => editor.name === name);
    if (file) Object.assign(file, { original: text, stored });
    this.options.onEdit();
  }

  showState(): void {
    const { files } = this;
    const stored = files[0]?.stored;
    const version = stored && `${stored.id}, version ${/\d+/.exec(stored.etag)?.[0]}`;
    const edited = files.some(({ isEdited }) => isEdited) ? 'unsaved changes' : undefined;
    byId('map-state').textContent = [version, edited].filter(Boolean).join(' · ');
  }

  private opened(file: MapFile): OpenFile {
    const { onEdit, onPoint } = this.options;
    const editor = new Editor(file, file.name === mapName ? { ...this.options, placeholder } : { onEdit, onPoint });
    return { editor, original: file.isEdited ? undefined : editor.text, stored: file.stored };
  }

  private async close(name: string): Promise<void> {
    const { isEdited } = this.files.find((file) => file.name === name) ?? {};
    if (isEdited && !(await agree(`Remove ${name}?`, 'Your unsaved changes to it will be lost.', 'Remove'))) return;
    this.setOpen(this.open.filter(({ editor }) => editor.name !== name));
  }

  private setOpen(open: OpenFile[]): void {
    for (const file of this.open) if (!open.includes(file)) file.editor.destroy();
    this.open = open;
    this.setTabs(
      open.map(({ editor }, position) => ({
        editor,
        label: editor.name,
        onClose: position ? () => void this.close(editor.name) : undefined,
      })),
    );
    this.options.onEdit();
  }
}
