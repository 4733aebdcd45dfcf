import { createHash } from 'node:crypto';
import { checkText } from '../../server/engine/check/check-map.js';
import { parseMap } from '../../server/language/parse-map.js';
import type { Issue } from '../../server/model/issue.js';
import type { Outcome, Suite } from '../suite.js';
import { findSpots, mistakeKinds, seedMistake, type Spot } from './seeds.js';
import { readSubjects, type Subject } from './subjects.js';

interface Result extends Outcome {
  readonly kind: Spot['kind'];
  readonly asError: boolean;
}

/** A mistake counts as found if its line has an error or a warning that the unchanged map does not have there. */
export const seededMistakesSuite: Suite = {
  name: 'seeded mistakes',
  async run({ corpus, full }) {
    const subjects = readSubjects(corpus);
    const results: Result[] = [];
    // The same number of maps from each family, or the cross-version maps would be nine in ten.
    for (const family of new Set(subjects.map((subject) => subject.family))) {
      const members = subjects.filter((subject) => subject.family === family);
      const choose = chooser(family);
      for (let count = full ? 100 : 12; count > 0 && members.length > 0; count--) {
        const [subject] = members.splice(choose(members.length), 1);
        if (subject) results.push(...(await seed(subject, full ? 3 : 1)));
      }
    }
    const rates = mistakeKinds.map((kind) => {
      const ofKind = results.filter((result) => result.kind === kind);
      return `${kind} ${ofKind.filter(({ failure }) => !failure).length}/${ofKind.length}`;
    });
    const warned = results.filter(({ failure, asError }) => !failure && !asError).length;
    const report = `Found at their line: ${rates.join(', ')}. Of those, ${warned} gave only a warning.`;
    return { outcomes: results, requiredRate: 0.95, report };
  },
};

/** Repeatable random choices. */
function chooser(key: string): (count: number) => number {
  let draws = 0;
  return (count) => createHash('sha256').update(`${key} ${draws++}`).digest().readUInt32BE() % count;
}

/** Seeds mistakes of each kind in a map, one at a time. */
async function seed(subject: Subject, perKind: number): Promise<Result[]> {
  const [text, catalog, choose] = [subject.text(), await subject.catalog(), chooser(subject.id)];
  const keyOf = ({ location, message }: Issue): string => `${location?.line} ${message}`;
  const known = new Set(checkText(text, catalog).map(keyOf));
  const spots = findSpots(parseMap(text));
  return mistakeKinds.flatMap((kind) => {
    const candidates = spots.filter((spot) => spot.kind === kind);
    const chosen = Array.from({ length: Math.min(perKind, candidates.length) }, () =>
      candidates.splice(choose(candidates.length), 1),
    );
    return chosen.flat().map((spot) => {
      const seeded = seedMistake(text, spot, choose);
      const found = checkText(seeded, catalog).filter(
        (issue) => issue.location?.line === spot.line && !known.has(keyOf(issue)),
      );
      const line = seeded.split(/\r\n?|\n/)[spot.line - 1]?.trim();
      const failure =
        found.length > 0
          ? undefined
          : `Nothing new on line ${spot.line}, for "${text.slice(spot.start, spot.end)}": ${line}`;
      return {
        id: `mistake/${subject.id}/${kind}@${spot.start}`,
        kind,
        failure,
        asError: found.some(({ severity }) => severity === 'error'),
      };
    });
  });
}
