import { readFileSync } from 'node:fs';
import { installedPath } from '../../server/model/installation.js';
import { isCanonical } from '../../server/pipeline/find-map.js';
import { transformSuites } from '../corpus/cases.js';
import type { Outcome, Suite, SuiteOptions } from '../suite.js';
import { table } from '../table.js';
import { differencesBetween, type Difference } from './differences.js';
import { JavaAnswers } from './java-answers.js';
import { kindOf } from './kinds.js';
import { ownAnswer } from './own-answers.js';
import type { Trial } from './trial.js';
import { corpusTrials, crossVersionTrials, probeTrials } from './trials.js';

const manual = 'docs/moving-from-matchbox.md';

interface Verdict extends Outcome {
  readonly kinds: readonly string[];
}

function describe({ path, own = 'nothing', java = 'nothing' }: Difference): string {
  return `${path}: Smelter has ${own.slice(0, 200)}, Java has ${java.slice(0, 200)}`;
}

/** A probe states its kind. For any other trial, each difference must show one. */
function kindsOf({ map, definitions, kind }: Trial, differences: readonly Difference[]): (string | undefined)[] {
  if (kind !== undefined) return differences.map(() => kind || undefined);
  const files = isCanonical(map) ? [] : [map, ...(definitions.load ?? [])];
  const maps = files.map((file) => readFileSync(file, 'utf8')).join('\n');
  return differences.map((difference) => kindOf(difference, differences, maps));
}

function verdictOn(trial: Trial, differences: readonly Difference[], listed: string): Verdict {
  const id = `oracle/${trial.id}`;
  const [first] = differences;
  if (!first)
    return { id, kinds: [], failure: trial.kind ? `Is listed under "${trial.kind}", but agrees.` : undefined };
  const found = kindsOf(trial, differences);
  const unexplained = differences.find((_, index) => found[index] === undefined);
  if (unexplained) return { id, kinds: [], failure: describe(unexplained) };
  const kinds = [...new Set(found)].filter((kind) => kind !== undefined);
  const unlisted = kinds.find((kind) => !listed.includes(`| ${kind} `));
  if (unlisted) return { id, kinds: [], failure: `${manual} does not list "${unlisted}".` };
  return { id, kinds, failure: describe(first), explained: true };
}

function report(verdicts: readonly Verdict[]): string | undefined {
  const kinds = [...new Set(verdicts.flatMap((verdict) => verdict.kinds))].sort();
  const rows = kinds.map((kind) => {
    const cases = verdicts.filter((verdict) => verdict.kinds.includes(kind));
    return [kind, cases.length, cases[0]?.id.slice(0, 80) ?? ''];
  });
  return rows.length ? table(['explained difference', 'cases', 'example'], rows) : undefined;
}

function oracleSuite(name: string, trialsOf: (options: SuiteOptions) => Trial[] | Promise<Trial[]>): Suite {
  return {
    name: `oracle ${name}`,
    async run(options) {
      const listed = readFileSync(installedPath(manual), 'utf8');
      const java = new JavaAnswers();
      const verdicts: Verdict[] = [];
      try {
        for (const trial of await trialsOf(options)) {
          const differences = differencesBetween(await ownAnswer(trial), await java.answer(trial), trial.format);
          verdicts.push(verdictOn(trial, differences, listed));
        }
      } finally {
        await java.close();
      }
      return { outcomes: verdicts, report: report(verdicts) };
    },
  };
}

/** A case passes if both engines give the same output, or both refuse it. No loose map runs on the Java engine. */
export const oracleSuites: readonly Suite[] = [
  ...transformSuites
    .filter((name) => name !== 'loose')
    .map((name) => oracleSuite(name, ({ corpus }) => corpusTrials(corpus, name))),
  ...['R4toR5', 'R5toR4'].map((name) => oracleSuite(name, (options) => crossVersionTrials(options, name))),
  oracleSuite('probes', ({ corpus }) => probeTrials(corpus)),
];
