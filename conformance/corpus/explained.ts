import { parse, stringify } from 'lossless-json';
import type { Case } from './cases.js';
import { firstDifference } from './compare.js';
import type { Transformer } from './over-http.js';

interface Parameter {
  readonly name: string;
  readonly valueString?: string;
  readonly resource?: { readonly resourceType: string; readonly data?: string };
  readonly part?: readonly Parameter[];
}

/** The path of each value, without its root, as FHIRPath names it: `_given` holds what belongs to `given`. */
function valuePaths(value: unknown, path: string): string[] {
  if (value === null) return [];
  if (typeof value !== 'object') return [path];
  if (Array.isArray(value)) return value.flatMap((item, index) => valuePaths(item, `${path}[${index}]`));
  return Object.entries(value).flatMap(([key, item]) =>
    key === 'resourceType' ? [] : valuePaths(item, `${path}.${key.replace(/^_/, '')}`),
  );
}

/** Two runs differ in what `now()` gave them. */
function withoutNow(json: string): string {
  return json.replace(/\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)/g, (time) =>
    Math.abs(Date.parse(time) - Date.now()) < 600_000 ? 'now' : time,
  );
}

/** Why the explanation of a case is wrong: it must hold the plain run's result, and the lineage of each value in it. */
export async function judgeExplanation(one: Case, transform: Transformer): Promise<string | undefined> {
  const [plain, explained] = [await transform('json'), await transform('json', { explain: 'true' })];
  if ('refusal' in plain) return `As JSON: ${plain.refusal}`;
  if ('refusal' in explained) return `With explain: ${explained.refusal}`;
  const { parameter } = parse(explained.output) as { parameter: Parameter[] };
  const resource = parameter.find(({ name }) => name === 'result')?.resource;
  const isWrapped = resource?.resourceType === 'Binary' && !/"resourceType":\s*"Binary"/.test(plain.output);
  const result = isWrapped ? Buffer.from(resource.data ?? '', 'base64').toString() : (stringify(resource) ?? 'null');
  const difference = firstDifference(withoutNow(result), withoutNow(plain.output), 'json', one.ignore);
  if (difference) return `With explain: ${difference}`;

  const traced = new Set(
    parameter
      .filter(({ name, part }) => name === 'lineage' && part?.some((each) => each.name === 'line'))
      .map(({ part }) => part?.find(({ name }) => name === 'target')?.valueString?.replace(/^[^.[]*|`/g, '')),
  );
  const untraced = valuePaths(JSON.parse(result), '').find((path) => !traced.has(path));
  return untraced === undefined ? undefined : `With explain: ${untraced} has no lineage.`;
}
