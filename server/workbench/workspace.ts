import type { Span } from '../model/issue.js';
import type { Client } from './api/client.js';
import { keepDraft, type MapFile } from './draft.js';
import { mapCompletion } from './editor/completion.js';
import type { Example } from './examples.js';
import { liveRun } from './live-run.js';
import type { Lineage } from './report/lineage.js';
import { reportOn, type Report } from './report/report.js';
import { entryGroup } from './text/entry-group.js';
import { MapPane } from './view/map-pane.js';
import type { Pane } from './view/pane.js';
import { showProblems } from './view/problem-list.js';
import { ResultPane } from './view/result-pane.js';
import { readSettings, showOptionCount, watchSettings } from './view/settings-form.js';
import { SourcePane } from './view/source-pane.js';
import { Spotlight } from './view/spotlight.js';
import { mapName, type Work } from './work.js';

/** The three panes, kept in step with each other and with the server. */
export class Workspace {
  readonly source: SourcePane;
  readonly map: MapPane;
  readonly result: ResultPane;
  readonly panes: readonly Pane[];
  private readonly spotlight: Spotlight;
  private readonly run: () => void;
  private example: Example | undefined;
  /** Of the texts as they are now. Any change ends it. */
  private lineage: Lineage | undefined;
  /** Where the user pointed while a run was under way. */
  private pointed: [file: string, offset: number, line: Span] | undefined;
  private isDraftKept = true;

  constructor(readonly client: Client) {
    const onEdit = (): void => this.refresh();
    const onPoint = this.follow.bind(this);
    this.source = new SourcePane({ onEdit, onPoint });
    this.map = new MapPane({ onEdit, onPoint, completion: mapCompletion(client, () => this.work()) });
    this.result = new ResultPane({ onPoint });
    this.panes = [this.source, this.map, this.result];
    this.spotlight = new Spotlight(this.panes);
    this.run = liveRun(
      (signal) => reportOn(client, this.work(), signal),
      (report) => this.show(report),
    );
    watchSettings(onEdit);
  }

  work(): Work {
    const [map = { name: mapName, text: '' }, ...definitions] = this.map.files;
    const sources = this.source.editors.map(({ name, text }) => ({ name, text }));
    return { settings: readSettings(), map, definitions, sources };
  }

  /** With an example, its source takes the place of the present one. */
  open(files: readonly MapFile[], example?: Example): void {
    if (example) {
      this.example = example;
      this.source.replace(example.sources);
    }
    this.result.editor.show('');
    this.map.replace(files);
  }

  /** Whether the source pane holds anything but an example's source. */
  hasOwnSource(): boolean {
    return this.source.editors.some(({ text }, position) => text.trim() && text !== this.example?.sources[position]);
  }

  /** Whether a reload would lose edits of the map. */
  isAtRisk(): boolean {
    return !this.isDraftKept && this.map.files.some(({ isEdited }) => isEdited);
  }

  /** To be called after any change that could change the result. */
  refresh(): void {
    const { settings, map } = this.work();
    this.source.fit(entryGroup(map.text, settings.group).sources);
    const example = this.hasOwnSource() ? undefined : this.example?.title;
    this.isDraftKept = keepDraft({ settings, files: this.map.files, example });
    this.lineage = undefined;
    this.pointed = undefined;
    this.spotlight.follow([]);
    this.map.showState();
    showOptionCount(settings);
    this.result.markBusy();
    this.run();
  }

  private show(report: Report): void {
    const { ending, problems } = report;
    this.lineage = ending.kind === 'done' ? ending.lineage : undefined;
    const unread = this.lineage?.unread ?? [];
    this.result.report(report);
    for (const editor of this.panes.flatMap(({ editors }) => editors)) {
      editor.underline(problems);
      editor.markUnread(unread.flatMap(({ place }) => (place?.file === editor.name ? place : [])));
    }
    showProblems(problems, unread, this.spotlight);
    if (this.pointed) this.follow(...this.pointed);
  }

  private follow(file: string, offset: number, line: Span): void {
    this.pointed = [file, offset, line];
    this.spotlight.follow(this.lineage?.through(file, offset, line) ?? [], file);
  }
}
