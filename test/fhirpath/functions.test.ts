import { functions } from '../../server/fhirpath/functions/index.js';
import { SmelterError } from '../../server/model/issue.js';
import { evaluate, run } from './evaluate.js';

const check = (rows) =>
  test.each(rows)('%s', (expression, ...expected) => expect(evaluate(expression)).toEqual(expected));

describe('decimals keep their digits', () =>
  check([
    ['1.50 + 1.50', '3.00'],
    ['0.1 + 0.2', '0.3'],
    ['1.20 * 1.5', '1.800'],
    ['12345678901234567.89 - 0.01', '12345678901234567.88'],
    ['9007199254740993.0 > 9007199254740992.0', 'true'],
    ['7.50 / 3', '2.50'],
    ['2 / 3', '0.66666667'],
    ['1 / 3000', '0.00033333333'],
    ['1 / 0'],
    ['(-2.5).round()', '-3'],
    ['1.005.round(2)', '1.01'],
    ['(-1.1).floor()', '-2'],
    ['1.1.power(2)', '1.21'],
    ['2.sqrt()', '1.4142135623731'],
    ['1.20.lowBoundary(3)', '1.195'],
    ["'1.50'.toDecimal()", '1.50'],
    ["'2147483648'.toInteger()"],
    ['(1 | 2.0 | 4).avg()', '2.33333333'],
  ]));

describe('dates keep their precision and zone', () =>
  check([
    ['@2024-01-31 + 1 month', '2024-02-29'],
    ['@2024-02-29 - 1 year', '2023-02-28'],
    ['@2024-03-31T01:30:00.5+02:00 + 1 hour', '2024-03-31T02:30:00.5+02:00'],
    ['@2024-12-31T23:00:00.123456Z + 1 day', '2025-01-01T23:00:00.123456Z'],
    ['@2024-03-10T01:30:00 + 90 minutes', '2024-03-10T03:00:00'],
    ['@2024-01-01 - 47 hours', '2023-12-31'],
    ['@2024 + 23 months', '2025'],
    ['@0050-01-01 + 1 day', '0050-01-02'],
    ['@T00:10 - 20 minutes', '23:50'],
    ['@2024-01-01T01:00:00+02:00 = @2023-12-31T23:00:00Z', 'true'],
    ['@2024-01 < @2024-01-05'],
    ['@2024-02.highBoundary()', '2024-02-29'],
    ['@2024-05-06T23:08:09-03:30.select(dateOf() | timeOf() | timezoneOffsetOf())', '2024-05-06', '23:08:09', '-3.5'],
    ["'2023-02-29'.convertsToDate()", 'false'],
    ['now() = now() and today() = now().toDate()', 'true'],
  ]));

describe('quantities', () =>
  check([
    ["1.50 'mg' + 1 'mg'", "2.50 'mg'"],
    ["1 'kg' > 999 'g'", 'true'],
    ["1 'kg' < 1 'm'"],
    ["(1 '[lb_av]').toQuantity('kg')", "0.45359237 'kg'"],
    ["(1 'g' | 1000 'mg' | 2 'g').count()", '2'],
    ["0 'Cel' = 32 '[degF]'", 'true'],
    ["4 'g' ~ 4040 'mg' and 4040 'mg' ~ 4 'g'", 'true'],
    ["1 'kg' < 1000000000001 'ng'", 'true'],
    ['2 days * 3', '6 days'],
  ]));

describe('strings', () =>
  check([
    ["'a😀b'.select(length() | indexOf('b') | substring(1, 1))", '3', '2', '😀'],
    ["'abc'.substring(1, {})", 'bc'],
    ["'a.b'.replace('.', '$&')", 'a$&b'],
    ["'12/31'.replaceMatches('(?<m>\\\\d+)/(\\\\d+)', '$2.${m} $0')", '31.12 12/31'],
    ["'a-b_c'.matches('^[\\\\p{Alpha}\\\\-\\\\_]+$')", 'true'],
    ["'É'.matches('(?i)^\\\\p{L}\\\\z')", 'true'],
    ["'a[x]'.matches('a\\\\[x]')", 'true'],
    ["'ab'.matchesFull('a|ab')", 'true'],
    ["'é'.encode('base64').decode('base64')", 'é'],
    ["'zz'.decode('hex')"],
    ["'&lt;&#233;&#xe9;&other;'.unescape('html')", '<éé&other;'],
  ]));

describe('collections and types', () =>
  check([
    ['name.given.distinct()', 'Augusta', 'Ada'],
    ["(1 | 1.0 | '1').count()", '2'],
    ['(name | name).count()', '2'],
    ["(1 'g' | 2 'g' | 1.0 'g' | 1 'm').count()", '3'],
    ["(1 'g' | 2 'g' | 1 'm' | 1000 'mg' | 2 'g' | 1 'mg').count()", '4'],
    ["(2 days | 1 day | 48 'h' | 1 'd').count()", '2'],
    ['name.sort(-family).family', 'Lovelace', 'Byron'],
    ['coalesce(address.city, name.family.first(), 1 / {})', 'Byron'],
    ['name.aggregate($total + given.count(), 0)', '3'],
    ['descendants().ofType(HumanName).count()', '2'],
    ['gender.is(string).combine(gender.ofType(string).exists())', 'true', 'false'],
    ['active.is(Boolean).combine(true.is(Boolean))', 'false', 'true'],
    ["birthDate.extension('http://example.org/place').value", 'London'],
    [`'<p lang="de" xml:lang="de">gut</p>'.htmlChecks()`, 'true'],
    ["'<p>fine</p>'.htmlChecks().combine('<script>x</script>'.htmlChecks())", 'true', 'false'],
  ]));

test('a quantity with a comparator is not equal to the bare amount', () => {
  const amount = { value: 5, system: 'http://unitsofmeasure.org', code: 'mg' };
  const observation = (valueQuantity) => ({ resourceType: 'Observation', valueQuantity });
  expect(evaluate("value = 5 'mg'", observation(amount))).toEqual(['true']);
  expect(evaluate("value = 5 'mg'", observation({ ...amount, comparator: '<' }))).toEqual(['false']);
});

test('a unit that is not UCUM has no order, and is not printed', () => {
  const log = jest.spyOn(console, 'log');
  expect(evaluate("1 'mm Hg' < 1 'bar'")).toEqual([]);
  expect(log).not.toHaveBeenCalled();
  log.mockRestore();
});

test('memberOf() answers from the catalog, and says when it cannot', () => {
  const genders = 'http://hl7.org/fhir/ValueSet/administrative-gender';
  expect(evaluate(`gender.memberOf('${genders}').combine(id.memberOf('${genders}'))`)).toEqual(['true', 'false']);
  expect(run("gender.memberOf('http://example.org/absent')")).toMatchObject({
    values: [],
    warnings: [expect.stringContaining('cannot tell whether a code is in http://example.org/absent')],
  });
});

test('every function gives a result or a SmelterError, whatever its operands', () => {
  const operands = ['{}', "'x'", '-1', '2.5', '@2024-02', '@T10', "3 'mg'", 'name', 'name[0]', 'active'];
  const crashes = [];
  for (const [name, { arity }] of functions) {
    if (name.startsWith('repeat')) continue;
    for (const input of operands) {
      for (const argument of arity[1] ? operands : ['']) {
        const text = `(${input}).${name}(${Array(Math.min(arity[1], 3)).fill(argument)})`;
        try {
          evaluate(text);
        } catch (error) {
          if (!(error instanceof SmelterError)) crashes.push(`${text}: ${error}`);
        }
      }
    }
  }
  expect(crashes).toEqual([]);
});
