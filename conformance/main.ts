import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { seededMistakesSuite } from './checking/suite.js';
import { corpusSuites } from './corpus/suites.js';
import { crossVersionSuites } from './cross-version/suites.js';
import { fhirpathSuite } from './fhirpath/suite.js';
import { oracleSuites } from './oracle/suites.js';
import { packages } from './packages.js';
import { mapRoundTripSuite, parseCasesSuite } from './parsing.js';
import { roundTripSuite } from './round-trip.js';
import { score, type Score } from './score.js';
import { snapshots } from './snapshots.js';
import { table } from './table.js';
import { declarations } from './validation/declarations.js';
import { seededFaults } from './validation/seeded-faults.js';
import { validExamples } from './validation/valid-examples.js';

const usage = 'Usage: npm run conformance -- CORPUS [--suite PATTERN] [--full] [--accept] [--oracle]';
const suites = [
  ...corpusSuites,
  parseCasesSuite,
  mapRoundTripSuite,
  roundTripSuite,
  ...crossVersionSuites,
  packages,
  snapshots,
  fhirpathSuite,
  seededMistakesSuite,
  validExamples,
  seededFaults,
  declarations,
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    suite: { type: 'string', default: '' },
    full: { type: 'boolean', default: false },
    oracle: { type: 'boolean', default: false },
    accept: { type: 'boolean', default: false },
  },
});
const corpus = resolve(process.env.INIT_CWD ?? '', positionals[0] ?? '../shared/corpus');
const chosen = (values.oracle ? oracleSuites : suites).filter(({ name }) => new RegExp(values.suite).test(name));
if (!existsSync(join(corpus, 'hl7', 'cases.json')) || chosen.length === 0) {
  console.error(
    `${chosen.length ? `There is no corpus in ${corpus}.` : `No suite matches ${values.suite}.`}\n${usage}`,
  );
  process.exit(2);
}

const listFile = (name: string): URL => new URL(name, import.meta.url);
const differences = JSON.parse(readFileSync(listFile('differences.json'), 'utf8')) as Record<string, string>;
const misses = JSON.parse(readFileSync(listFile('known-misses.json'), 'utf8')) as Record<string, string[]>;

const scores: Score[] = [];
for (const suite of chosen) {
  console.error(`Running ${suite.name}`);
  const result = await suite.run({ corpus, full: values.full });
  if (values.accept && !values.full && result.requiredRate !== undefined) {
    misses[suite.name] = result.outcomes.filter(({ failure }) => failure !== undefined).map(({ id }) => id);
    writeFileSync(listFile('known-misses.json'), `${JSON.stringify(misses, undefined, 2)}\n`);
  }
  scores.push(score(suite.name, result, differences, values.full ? undefined : (misses[suite.name] ?? [])));
}

for (const { name, report } of scores) if (report) console.log(`\n## ${name}\n\n${report}`);
console.log();
console.log(
  table(
    ['suite', 'cases', 'passed', 'listed differences', 'missed', 'rate', 'required'],
    scores.map(({ name, cases, passed, listed, requiredRate }) => [
      name,
      cases,
      passed,
      listed,
      cases - passed - listed,
      `${((100 * passed) / cases).toFixed(2)}%`,
      requiredRate === undefined ? 'all' : `${100 * requiredRate}%`,
    ]),
  ),
);
const faults = scores.flatMap((one) => one.faults);
for (const fault of faults) console.log(`\nFAIL ${fault}`);
const sum = (count: (one: Score) => number): number => scores.reduce((total, one) => total + count(one), 0);
console.log(
  `\n${sum(({ passed }) => passed)} passed, ${faults.length} failed, ${sum(({ excused }) => excused)} skipped`,
);
process.exitCode = faults.length ? 1 : 0;
