import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parseJson } from '../server/formats/json-text.js';
import { readTree } from '../server/formats/read.js';
import { treeToJson, writeTree } from '../server/formats/write.js';
import { installedPath } from '../server/model/installation.js';
import { SmelterError, type Issue } from '../server/model/issue.js';
import type { Release } from '../server/model/release.js';
import { Types } from '../server/model/types.js';
import type { Outcome, Suite } from './suite.js';

const examplePackages: readonly [Release, string][] = [
  ['4.0', 'hl7.fhir.r4.examples'],
  ['5.0', 'hl7.fhir.r5.examples'],
];

/** HL7's examples go from JSON to XML to JSON unchanged. The sample is the first of each type, and every 25th. */
export const roundTripSuite: Suite = {
  name: 'json-xml-json',
  run: ({ full }) =>
    Promise.resolve({ outcomes: examplePackages.flatMap(([release, name]) => runPackage(release, name, full)) }),
};

function runPackage(release: Release, name: string, full: boolean): Outcome[] {
  const folder = installedPath('node_modules', name);
  const types = new Types(release);
  const typeOf = (file = ''): string | undefined => file.split('-')[0];
  return readdirSync(folder)
    .filter((file) => /^[A-Z]\w+-.*\.json$/.test(file))
    .sort()
    .filter((file, index, files) => full || index % 25 === 0 || typeOf(file) !== typeOf(files[index - 1]))
    .map((file) => ({ id: `json-xml-json/${name}/${file}`, failure: check(readFileSync(join(folder, file)), types) }));
}

function check(data: Buffer, types: Types): string | undefined {
  const issues: Issue[] = [];
  const options = { types, onIssue: (issue: Issue) => issues.push(issue) };
  try {
    const xml = writeTree(readTree({ data }, options).root, { format: 'xml' });
    const result = treeToJson(readTree({ data: xml }, options).root);
    const difference = firstDifference(parseJson(data.toString().replace(/^\ufeff/, '')), result, '$');
    return difference && `${difference} has changed. ${issues[0]?.message ?? ''}`;
  } catch (error) {
    if (error instanceof SmelterError) return error.message;
    throw error;
  }
}

function firstDifference(before: unknown, after: unknown, path: string): string | undefined {
  if (isDeepStrictEqual(before, after)) return undefined;
  const [one, other] = [before, after].map(
    (value) => new Map(typeof value === 'object' ? Object.entries(value ?? {}) : []),
  );
  for (const key of new Set([...(one?.keys() ?? []), ...(other?.keys() ?? [])])) {
    const found = firstDifference(one?.get(key), other?.get(key), `${path}.${key}`);
    if (found) return found;
  }
  return path;
}
