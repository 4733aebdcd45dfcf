import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromResource, entryFromText } from '../../server/catalog/entry.js';
import { MemoryLayer } from '../../server/catalog/memory-layer.js';
import { transform } from '../../server/pipeline/transform.js';

export const entryOf = (definition, release = '4.0') =>
  typeof definition === 'string' ? entryFromText(definition, release) : entryFromResource(definition);

export function catalogOf(definitions = [], release = '4.0') {
  return createCatalog(release, [
    new MemoryLayer(
      'loaded',
      definitions.map((one) => entryOf(one, release)),
    ),
  ]);
}

export const header = (name) => `map "http://example.org/${name}" = "${name}"\n`;

/** Runs the text after a map's header on JSON values or texts. Gives the output as text and parsed, and the issues. */
export function runMap(text, sources, { load = [], release = '4.0', ...options } = {}) {
  const contents = sources.map((source) => ({ data: typeof source === 'string' ? source : JSON.stringify(source) }));
  const result = transform(catalogOf(load, release), entryOf(header('test') + text, release), contents, options);
  const body = Buffer.from(result.body).toString();
  const messages = result.issues.map(({ message }) => message);
  return { ...result, text: body, json: result.format === 'json' ? JSON.parse(body) : undefined, messages };
}

/** Runs rules from `src` to `tgt`, both a Patient unless named. `more` is further text of the map. */
export function runRules(rules, source, { from = 'Patient', to = 'Patient', more = '', ...options } = {}) {
  const text = `group main(source src : ${from}, target tgt : ${to}) {\n${rules}\n}\n${more}`;
  return runMap(text, [typeof source === 'string' ? source : { resourceType: from, ...source }], options);
}

/** Like `runRules`, for a run that must drop nothing. Gives the output without its `resourceType`. */
export function run(rules, source = {}, options = {}) {
  const { json, messages, warningCount } = runRules(rules, source, options);
  expect(warningCount ? messages : []).toEqual([]);
  return { ...json, resourceType: undefined };
}

/** The first issue of the error that a call ends with, and the error's kind. */
export function failureOf(call) {
  try {
    call();
  } catch (error) {
    if (!error.issues) throw error;
    return { kind: error.kind, ...error.issues[0] };
  }
  throw new Error('The call did not fail.');
}
