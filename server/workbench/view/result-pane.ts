import { Editor, type EditorOptions } from '../editor/editor.js';
import type { Report } from '../report/report.js';
import { resultName } from '../work.js';
import { byId } from './elements.js';
import { Pane } from './pane.js';

export class ResultPane extends Pane {
  readonly editor: Editor;

  constructor(options: EditorOptions) {
    super('result');
    this.editor = new Editor({ name: resultName, text: '' }, options);
    this.setTabs([{ editor: this.editor, label: resultName }]);
  }

  /** From a change until its report. */
  markBusy(): void {
    byId('result').ariaBusy = 'true';
  }

  /** After a failure the last result stays, dimmed, since most failures last only until a rule is typed out. */
  report({ ending }: Report): void {
    if (ending.kind === 'done') this.editor.show(ending.result);
    if (ending.kind === 'waiting') this.editor.show('');
    const state = ending.kind === 'done' ? ending.verdict : ending.kind;
    const pane = byId('result');
    pane.ariaBusy = 'false';
    pane.dataset.state = state;
    byId('result-state').textContent = state === 'waiting' ? '' : state;
    byId('result-message').textContent = messageOf(ending);
    byId('result-credential').hidden = ending.kind !== 'failed' || ![401, 403].includes(ending.refusal.status);
  }
}

function messageOf(ending: Report['ending']): string {
  if (ending.kind === 'done') return '';
  if (ending.kind === 'waiting') return `The result appears here once there is a ${ending.lacks}.`;
  return ending.refusal.status === 401 ? 'This server needs a credential that it knows.' : ending.refusal.message;
}
