import { counted } from '../../model/counted.js';
import type { Stop } from '../report/lineage.js';
import { severities, type Problem } from '../report/problems.js';
import type { Place } from '../work.js';
import { byId, create, span } from './elements.js';

export interface Places {
  /** Such as `line 12`. */
  describe(place: Place): string;
  /** Puts the cursor at the first place, and lights them all. */
  visit(places: readonly Place[]): void;
}

const mostRows = 200;
const mostUnreadNamed = 6;
const nouns = { error: 'error', warning: 'warning', information: 'note' };

function row(kind: string, stage: string, message: string, where: string, onclick: () => void): HTMLElement {
  const sign = create('span', { className: `sign ${kind}`, role: 'img', ariaLabel: kind });
  const parts = [sign, span('stage', stage), span('message', message), span('where', where)];
  return create('li', {}, create('button', { onclick }, ...parts));
}

function problemRow({ severity, stage, message, place, values, path, count }: Problem, places: Places): HTMLElement {
  const where = [path && count > 1 ? `${path} and ${count - 1} more` : path, place && places.describe(place)];
  const visit = (): void => places.visit(place ? [place, ...values] : values);
  return row(nouns[severity], stage, message, where.filter(Boolean).join(' · '), visit);
}

function unreadRow(unread: readonly Stop[], places: Places): HTMLElement {
  const kinds = new Map<string, string>();
  for (const { label } of unread) {
    // Values that differ only in their indexes are named once.
    const kind = label.replace(/\[\d+\]/g, '[*]');
    kinds.set(kind, kinds.has(kind) ? kind : label);
  }
  const paths = [...kinds.values()].slice(0, mostUnreadNamed);
  const more = kinds.size > paths.length ? ` and ${counted(kinds.size - paths.length, 'other')}` : '';
  const visit = (): void => places.visit(unread.flatMap(({ place }) => place ?? []));
  return row('unread', 'Source', `No rule reads ${paths.join(', ')}${more}.`, '', visit);
}

export function showProblems(problems: readonly Problem[], unread: readonly Stop[], places: Places): void {
  const counts = severities.flatMap((severity) => {
    const { length } = problems.filter((problem) => problem.severity === severity);
    return length ? [span(`count ${nouns[severity]}`, counted(length, nouns[severity]))] : [];
  });
  if (unread.length) counts.push(span('count', counted(unread.length, 'unread value')));
  byId('problem-counts').replaceChildren(...counts);
  byId('problem-list').replaceChildren(
    ...problems.slice(0, mostRows).map((problem) => problemRow(problem, places)),
    ...(problems.length > mostRows ? [create('li', { className: 'none' }, `These are the first ${mostRows}.`)] : []),
    ...(unread.length ? [unreadRow(unread, places)] : []),
    ...(counts.length ? [] : [create('li', { className: 'none' }, 'No problems.')]),
  );
}
