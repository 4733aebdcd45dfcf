import type { Stored } from './api/store.js';
import { keep, kept } from './browser-storage.js';
import { definitionTypeOf } from './text/recognise.js';
import type { NamedText, Settings } from './work.js';

/** A tab of the map pane. */
export interface MapFile extends NamedText {
  /** Whether it differs from what was opened or last saved. */
  readonly isEdited?: boolean;
  readonly stored?: Stored;
}

/** What survives a reload. It has no place for a source. */
export interface Draft {
  readonly settings: Settings;
  /** The map, and then its definitions. */
  readonly files: readonly MapFile[];
  /** The title of the example whose own source is in the source pane. */
  readonly example: string | undefined;
}

/** Whether it was kept. Data that was pasted into the map pane by mistake is not. */
export function keepDraft(draft: Draft): boolean {
  return draft.files.every(({ text }) => !text.trim() || definitionTypeOf(text)) && keep('draft', draft);
}

export function keptDraft(): Draft | undefined {
  const draft = kept('draft') as Partial<Draft> | null;
  return draft?.settings && draft.files?.length ? (draft as Draft) : undefined;
}
