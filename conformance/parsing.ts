import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deepStrictEqual, throws } from 'node:assert';
import fhirpath from 'fhirpath';
import r5 from 'fhirpath/fhir-context/r5';
import { decode } from '../server/formats/decode.js';
import { readResource, writeResource } from '../server/formats/resource.js';
import { parseExpression } from '../server/language/fhirpath/parse.js';
import { mapFromResource } from '../server/language/from-resource.js';
import { parseMap } from '../server/language/parse-map.js';
import { printMap } from '../server/language/print-map.js';
import type { StructureMap } from '../server/language/structure-map.js';
import { mapToResource } from '../server/language/to-resource.js';
import { SmelterError } from '../server/model/issue.js';
import type { Resource } from '../server/model/json.js';
import { servedReleases, type ServedRelease } from '../server/model/release.js';
import type { Outcome, Suite } from './suite.js';

interface ParseCase {
  readonly id: string;
  readonly fhirVersion: ServedRelease;
  readonly text: string;
  readonly checks?: readonly { readonly fhirpath: string; readonly equals: unknown }[];
  readonly resource?: string;
}

const expressionKeys = new Set(['condition', 'check', 'logMessage', 'defaultValue']);

/** The cases of the two `parse.json` files. */
export const parseCasesSuite: Suite = {
  name: 'parse cases',
  async run({ corpus }) {
    const outcomes = ['hl7', 'grammar'].flatMap((suite) => {
      const cases = JSON.parse(readFileSync(join(corpus, suite, 'parse.json'), 'utf8')) as ParseCase[];
      return cases.map((one) => outcomeOf(one.id, () => runParseCase(one, join(corpus, suite))));
    });
    return { outcomes };
  },
};

/** Every FML file parses, and comes back equal from its printed text and from JSON and XML in each release. */
export const mapRoundTripSuite: Suite = {
  name: 'map round trips',
  async run({ corpus, full }) {
    const files = readdirSync(corpus, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /\.(?:fml|map)$/.test(file),
    );
    const outcomes = files.sort().map((file, index) =>
      outcomeOf(`round-trip/${file}`, () => {
        const path = join(corpus, file);
        if (isMeantToFail(corpus, file) && !parses(path))
          return throws(() => readMap(path), /:\d+:\d+ error: Expected/);
        const map = readMap(path);
        const quick = servedReleases.filter((_, position) => position === index % (3 * servedReleases.length));
        for (const release of full ? servedReleases : quick) roundTrip(map, release);
      }),
    );
    return { outcomes };
  },
};

function outcomeOf(id: string, run: () => void): Outcome {
  try {
    run();
    return { id };
  } catch (error) {
    return { id, failure: (error as Error).message };
  }
}

function readMap(path: string): StructureMap {
  return parseMap(decode({ data: readFileSync(path) }).text, path).map;
}

function parses(path: string): boolean {
  try {
    readMap(path);
    return true;
  } catch (error) {
    if (error instanceof SmelterError) return false;
    throw error;
  }
}

function isMeantToFail(corpus: string, file: string): boolean {
  const [suite = '', ...rest] = file.split(/[\\/]/);
  if (!readdirSync(join(corpus, suite)).includes('cases.json')) return false;
  const cases = JSON.parse(readFileSync(join(corpus, suite, 'cases.json'), 'utf8')) as {
    map: string;
    error?: boolean;
  }[];
  return cases.some(({ map, error }) => error && map === rest.join('/'));
}

function roundTrip(map: StructureMap, release: ServedRelease): void {
  const resource = mapToResource(map, release);
  deepStrictEqual(mapToResource(parseMap(printMap(map)).map, release), resource);
  for (const format of ['json', 'xml'] as const) {
    const stored = mapFromResource(readResource({ data: writeResource(resource, { release, format }) }, release));
    deepStrictEqual(mapToResource(parseMap(stored.text()).map, release), resource);
  }
}

function runParseCase({ fhirVersion, text, checks = [], resource: expected }: ParseCase, folder: string): void {
  const map = readMap(join(folder, text));
  const resource = mapToResource(map, fhirVersion);
  for (const { fhirpath: path, equals } of checks) {
    deepStrictEqual(fhirpath.evaluate(structuredClone(resource), path, undefined, r5), [equals].flat());
  }
  roundTrip(map, fhirVersion);
  if (!expected) return;
  const compiled = readResource({ data: readFileSync(join(folder, expected)) }, fhirVersion);
  deepStrictEqual(comparable(resource), comparable(compiled));
}

/** What the corpus compares: no documentation, and FHIRPath without its layout. */
function comparable({ url, structure, import: imports, group }: Resource): unknown {
  const layoutFree = (text: string): unknown => parseExpression(text, { doubleQuotedStrings: true });
  const text = JSON.stringify(
    { url, structure, imports, group },
    function (this: Record<string, unknown>, key, value: unknown) {
      // The HL7 engine notes on each argument that it is a variable.
      if (key === '_variable') return undefined;
      if (key === 'documentation' || key === 'start' || key === 'end') return undefined;
      if (expressionKeys.has(key) && typeof value === 'string') return layoutFree(value);
      if (key !== 'parameter' || this.transform !== 'evaluate') return value;
      return (value as { valueString?: string }[]).map((one) => (one.valueString ? layoutFree(one.valueString) : one));
    },
  );
  return JSON.parse(text);
}
