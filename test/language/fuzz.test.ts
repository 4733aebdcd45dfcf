import fc from 'fast-check';
import { parseExpression } from '../../server/language/fhirpath/parse.js';
import { mapFromResource } from '../../server/language/from-resource.js';
import { parseMap } from '../../server/language/parse-map.js';
import { printMap } from '../../server/language/print-map.js';
import { mapToResource } from '../../server/language/to-resource.js';
import { SmelterError } from '../../server/model/issue.js';
import { damaged } from './damaged-texts.js';
import { expression, mapText } from './generated-maps.js';

const options = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

/** What the parser returns, or nothing after errors that all have a place in the text. */
function attempt(parse, text) {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    expect(error.issues.map(({ location }) => location.start <= text.length)).toEqual(error.issues.map(() => true));
    return undefined;
  }
}

test('any text is FHIRPath or gives a located error', () => {
  fc.assert(
    fc.property(damaged(expression), (text) => void attempt(parseExpression, text)),
    options,
  );
});

test('any text is a map that can be printed and stored, or gives located errors', () => {
  const property = fc.property(damaged(mapText), (text) => {
    const map = attempt(parseMap, text)?.map;
    if (!map) return;
    expect(parseMap(printMap(map)).map.groups).toHaveLength(map.groups.length);
    attempt(() => mapFromResource(mapToResource(map, '4.0')), text);
  });
  fc.assert(property, options);
});

test.each(['let `` = 1;', 'let "" = 1;', 'uses "" as source', 'imports ""', 'group g(source s) { ``.a; }'])(
  'the empty name in %s is a located error',
  (text) => expect(attempt(parseMap, text)).toBeUndefined(),
);

test.each([
  ['blocks', 's then {'],
  ['blocks after errors', 's s {'],
  ['bare braces', '{'],
  ['parentheses', 's where ('],
  ['calls', 's -> t.a = f('],
  ['signs', '-'],
  ['open comments', '/* '],
  ['open quotes', "s -> t.a = '\\'\n"],
])('%s repeated 50,000 times give a located error', (_, piece) => {
  expect(attempt(parseMap, `group g(source s) { ${piece.repeat(50_000)}`)).toBeUndefined();
});
