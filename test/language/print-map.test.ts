import fc from 'fast-check';
import { mapFromResource } from '../../server/language/from-resource.js';
import { parseMap } from '../../server/language/parse-map.js';
import { printMap } from '../../server/language/print-map.js';
import { mapToResource } from '../../server/language/to-resource.js';
import { mapText } from './generated-maps.js';

const options = { seed: 2, numRuns: 100 };

test('a map in the usual layout prints as it was written', () => {
  const text = `/// url = 'http://x'
/// name = 'X'
/// status = 'draft'
/// contact.name = 'Ann'
/// contact =
/// contact.name = 'Bob'

conceptmap "c" {
  prefix s = "urn:a"
  prefix t = "urn:b"

  s:a == t:"b-1" // why
  s:b --
  unmapped for s = provided
}

// The input
uses "http://y" alias Y as source

imports "http://z/*"

let k = 1 + 2;

group g(source s : Y, target t) extends h <<types>> {
  s.a -> t.b;
  s -> t: c, d;
  // Names
  s.name 0..1 default ('x') first as n where (n.use = 'a') -> t.name as m share k then g(n, 'x') {
    n -> m.\`a-b\` = evaluate(n, given.first()), m.c.d = (1 + 1), m.e = c('s', n) "inner";
  };
}
`;
  expect(printMap(parseMap(text).map)).toBe(text);
});

test('any map parses from its printed text to the same resource', () => {
  const property = fc.property(mapText, (text) => {
    const { map } = parseMap(text);
    expect(mapToResource(parseMap(printMap(map)).map, '5.0')).toEqual(mapToResource(map, '5.0'));
  });
  fc.assert(property, options);
});

test.each(['4.0', '4.3', '5.0'])('any map goes through a resource of %s and its text with nothing lost', (release) => {
  const property = fc.property(mapText, (text) => {
    const { map } = parseMap(text);
    const stored = mapFromResource(mapToResource(map, release));
    expect(mapToResource(stored.map, '5.0')).toEqual(mapToResource(map, '5.0'));
    expect(mapToResource(parseMap(stored.text()).map, release)).toEqual(mapToResource(map, release));
  });
  fc.assert(property, options);
});
