// Compares two documents as plain JSON or XML, with none of the product's own readers.
import { isLosslessNumber, parse } from 'lossless-json';
import { SaxesParser } from 'saxes';

type Format = 'json' | 'xml';

/** Every value of a document under its path, in an order that ignores key order, attribute order and prefixes. */
type Flat = [path: string, value: string][];

function flattenJson(value: unknown, path: string): Flat {
  if (isLosslessNumber(value)) return [[path, value.toString()]];
  if (typeof value === 'string' && path.endsWith('.div') && value.startsWith('<')) return flattenXml(value, path);
  if (typeof value !== 'object' || value === null) return [[path, JSON.stringify(value)]];
  const entries = Object.entries(value);
  if (entries.length === 0) return [[path, JSON.stringify(value)]];
  if (Array.isArray(value)) return value.flatMap((item, index) => flattenJson(item, `${path}[${index}]`));
  return entries.sort(([a], [b]) => a.localeCompare(b)).flatMap(([key, item]) => flattenJson(item, `${path}.${key}`));
}

function flattenXml(text: string, root: string): Flat {
  const flat: Flat = [];
  const open = [{ path: root, uri: '', text: '', counts: new Map<string, number>() }];
  const flush = (): void => {
    const parent = open.at(-1);
    if (parent?.text.trim()) flat.push([`${parent.path}.text()`, parent.text.trim().replace(/\s+/g, ' ')]);
    if (parent) parent.text = '';
  };
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', ({ local, uri, attributes }) => {
    flush();
    const parent = open.at(-1);
    const position = parent?.counts.get(local) ?? 0;
    parent?.counts.set(local, position + 1);
    const path = `${parent?.path}.${local}[${position}]`;
    open.push({ path, uri, text: '', counts: new Map() });
    flat.push([path, uri === parent?.uri ? '' : `{${uri}}`]);
    const own = Object.values(attributes).filter(
      ({ name, local }) => !name.startsWith('xmlns') && local !== 'schemaLocation',
    );
    for (const { local: name, value } of own.sort((a, b) => a.local.localeCompare(b.local)))
      flat.push([`${path}.@${name}`, value]);
  });
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (content) => {
      const parent = open.at(-1);
      if (parent) parent.text += content;
    });
  }
  parser.on('closetag', () => {
    flush();
    open.pop();
  });
  parser.write(text).close();
  return flat;
}

/** With UUIDs numbered in the order of their first use. `ignore` holds paths without list positions. */
export function flatten(text: string, format: Format, ignore: readonly string[] = []): Flat {
  const clean = text.replace(/^\uFEFF/, '');
  const uuids = new Map<string, number>();
  const rename = (uuid: string): string => `uuid-${uuids.get(uuid) ?? uuids.set(uuid, uuids.size).size - 1}`;
  const isIgnored = (path: string): boolean => {
    const steps = `${path.replace(/\[\d+]/g, '')}.`;
    return ignore.some((ignored) => steps.includes(`.${ignored.replace(/^[A-Z]\w*\.|\[\d+]/g, '')}.`));
  };
  return (format === 'json' ? flattenJson(parse(clean), '$') : flattenXml(clean.trimStart(), '$'))
    .filter(([path]) => !isIgnored(path))
    .map(([path, value]) => [path, value.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, rename)]);
}

/** The first difference between two documents, or nothing. */
export function firstDifference(
  actual: string,
  expected: string,
  format: Format,
  ignore?: readonly string[],
): string | undefined {
  const [got = [], wanted = []] = [actual, expected].map((text) =>
    flatten(text, format, ignore).map((pair) => pair.join(' = ')),
  );
  for (let index = 0; index < Math.max(got.length, wanted.length); index++) {
    if (got[index] !== wanted[index]) return `expected ${wanted[index] ?? 'no more'}, got ${got[index] ?? 'no more'}`;
  }
  return undefined;
}
