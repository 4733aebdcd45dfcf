import fc from 'fast-check';
import { parseJson, stringifyJson } from '../../server/formats/json-text.js';
import { readResource } from '../../server/formats/resource.js';
import { SmelterError } from '../../server/model/issue.js';
import { documentTypes as types } from './document-model.js';
import { read, xhtml } from './trees.js';

const settings = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 1000) };

const patient = JSON.stringify({
  resourceType: 'Patient',
  text: { div: `<div ${xhtml}><p>a &amp; b</p></div>` },
  contained: [{ resourceType: 'Observation', valueQuantity: { value: 1.5 } }],
  active: true,
  name: [{ given: ['é', null], _given: [null, { extension: [{ url: 'u', valueInteger: 1 }] }] }],
});
const document = `<Doc xmlns="urn:doc" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
  <name use="L"><given>A</given>-</name><time value="202001021030+0100"/><value i:type="PQ" value="1"/>
  <text><list><item ID="a"><linkHtml href="#a">b</linkHtml></item></list></text></Doc>`;

const jsonTokens = 'null true -0 1e9 "" [] {} [[1]] , : " \\ \\u00 "_given" "name" "resourceType" "__proto__" "Doc"';
const xmlTokens = '< > / " & &#0; &a; <!-- --> <![CDATA[ ]]> <?a?> <!DOCTYPE xmlns x: <id/> <div/> value IVL Patient';

/** A sample with up to three of its tokens replaced by, or joined with, its own, known or random ones. */
function mutations(samples: string[], known: string) {
  return fc.constantFrom(...samples).chain((sample) => {
    const tokens = sample.match(/"[^"]*"|<[^<>]*\/>|\w+|[^]/g);
    const token = fc.oneof(
      fc.constantFrom('', ...known.split(' ')),
      fc.constantFrom(...tokens),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const edits = fc.array(fc.tuple(fc.nat(tokens.length - 1), token, fc.boolean()), { minLength: 1, maxLength: 3 });
    return edits.map((list) =>
      list.reduce((all, [at, text, joins]) => all.with(at, joins ? all[at] + text : text), tokens).join(''),
    );
  });
}

/** The result of a call, or nothing if it failed with a place or a path. Any other error fails the test. */
function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof SmelterError) || !(error.issues[0].location ?? error.issues[0].path)) throw error;
    return undefined;
  }
}

function expectStable(text: string, mediaType: string) {
  if (!/^\s*[{[<]/.test(text)) return;
  attempt(() => readResource({ data: text }, '4.0'));
  const tree = attempt(() => read(Buffer.from(text), { types, mediaType }));
  const json = tree && attempt(tree.json);
  if (json) expect(() => JSON.parse(json)).not.toThrow();
  const xml = tree && attempt(tree.xml);
  if (xml) expect(read(xml, { types }).issues.filter(({ code }) => code === 'structure')).toEqual([]);
}

const timeout = 60_000 + settings.numRuns * 10;

test(
  'damaged JSON gives a tree that can be written, or a located error',
  () => {
    const samples = [patient, read(document, { types }).json()];
    fc.assert(
      fc.property(mutations(samples, jsonTokens), (text) => {
        const parsed = attempt(() => parseJson(text));
        if (parsed !== undefined) expect(JSON.parse(stringifyJson(parsed))).toEqual(JSON.parse(text));
        expectStable(text, 'application/json');
      }),
      settings,
    );
  },
  timeout,
);

test(
  'damaged XML gives a tree that can be written, or a located error',
  () => {
    const samples = [read(patient).xml(), document];
    fc.assert(
      fc.property(mutations(samples, xmlTokens), (text) => expectStable(text, 'application/xml')),
      settings,
    );
  },
  timeout,
);

test('any JSON is parsed as JSON.parse parses it', () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
      expect(stringifyJson(parseJson(text))).toBe(JSON.stringify(JSON.parse(text)));
    }),
    { ...settings, numRuns: 300 },
  );
});
