import { differencesBetween } from '../../conformance/oracle/differences.js';
import { kindOf } from '../../conformance/oracle/kinds.js';

const made = (json: string, time = '2024-01-01T12:00:00Z') => ({ output: json, time });
const between = (own: string, java: string) => differencesBetween(made(own), made(java), 'json');
const uuid = (digit: string) => [8, 4, 4, 4, 12].map((length) => digit.repeat(length)).join('-');

test('generated ids may differ, but not what refers to what', () => {
  const linked = (id: string, reference: string) => JSON.stringify({ id: uuid(id), reference: uuid(reference) });
  expect(between(linked('a', 'a'), linked('b', 'b'))).toEqual([]);
  expect(between(linked('a', 'a'), linked('b', 'c'))).toMatchObject([{ path: '$.reference' }]);
});

test('the time of the run may differ, and no other', () => {
  const later = made('{"at":"2025-05-05T10:00:01+02:00"}', '2025-05-05T08:00:02Z');
  expect(differencesBetween(made('{"at":"2024-01-01T12:00:00Z"}'), later, 'json')).toEqual([]);
  expect(differencesBetween(made('{"at":"2020-01-01T12:00:00Z"}'), later, 'json')).toHaveLength(1);
});

test('a refusal differs from an output, and not from another refusal', () => {
  expect(differencesBetween({ refusal: 'a' }, { refusal: 'b' }, 'json')).toEqual([]);
  expect(differencesBetween({ refusal: 'a' }, made('{}'), 'json')).toEqual([{ path: 'refusal', own: 'a' }]);
});

test("an empty item of Java's is explained, and does not hide a lost value or a changed digit", () => {
  const differences = between('{"list":[{"a":1.5}]}', '{"list":[{},{"a":1.50,"b":"x"}]}');
  expect(differences.map((one) => [one.path, kindOf(one, differences, '')])).toEqual([
    ['$.list[0]', 'Empty values'],
    ['$.list[0].a', undefined],
    ['$.list[0].b', undefined],
  ]);
});
