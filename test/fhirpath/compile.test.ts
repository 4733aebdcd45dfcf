import { Node, setChild } from '../../server/model/node.js';
import { pathOf } from '../../server/model/path.js';
import { conformsTo } from '../../server/validation/validate.js';
import { catalog, evaluate, patient, run } from './evaluate.js';

describe('paths', () => {
  test.each([
    ['name.given', ['Augusta', 'Ada', 'Ada']],
    ['Patient.name[1].family', ['Lovelace']],
    ['Resource.id', ['ada']],
    ['Observation.id', []],
    ['multipleBirth', ['1']],
    ['multipleBirthInteger', ['1']],
    ['multipleBirthBoolean', []],
    ['birthDate.value', ['1815-12-10']],
    ['birthDate.value.extension', []],
    ['name.select(%context.id & $index.toString())', ['ada0', 'ada1']],
    ['name.select(given.select($index).last() + $index)', ['1', '1']],
    ["name.select(defineVariable('n').given.select($this & %n.family))", ['AugustaByron', 'AdaByron', 'AdaLovelace']],
    ['%fhirRelease | %ucum | %resource.id', ['R4', 'http://unitsofmeasure.org', 'ada']],
  ])('%s', (expression, expected) => expect(evaluate(expression)).toEqual(expected));

  test('one step reads the right element of each type that it meets', () => {
    const entry = [patient, { resourceType: 'Organization', active: false }, patient].map((resource) => ({ resource }));
    expect(evaluate('entry.resource.active', { resourceType: 'Bundle', entry })).toEqual(['true', 'false', 'true']);
  });

  test('plain JSON is navigated through objects and nested arrays', () => {
    expect(evaluate('n', [{ n: 1 }, { m: 5, n: 2 }, [{ n: 3 }]])).toEqual(['1', '2', '3']);
    expect(evaluate('grid[1][0]', { grid: [[1, 2], [3]] })).toEqual(['3']);
    expect(evaluate('a.ofType(String)', { a: [1, 'x'] })).toEqual(['x']);
  });

  test('a primitive that has only extensions exists but has no value', () => {
    const data = { resourceType: 'Patient', _gender: { extension: [{ url: 'u', valueCode: 'unknown' }] } };
    expect(evaluate('gender.exists().combine(gender.hasValue())', data)).toEqual(['true', 'false']);
    expect(evaluate("(gender = 'male') | gender.length()", data)).toEqual([]);
  });
});

describe('mistakes', () => {
  test('an unknown function is found before it would run, with its place', () => {
    expect(() => evaluate('iif(false, name.frist())')).toThrow(
      '1:17 error: There is no function frist(). Did you mean "first"?',
    );
  });

  test.each([
    ['name.where()', 'where() takes 1 argument, but has 0.'],
    ['name.constructor()', 'There is no function constructor().'],
    ['%resorce', 'Did you mean "resource"?'],
    ['name.ofType(HumanNam)', 'Did you mean "HumanName"?'],
    ['$index', 'only inside'],
    ['name.family.upper()', 'upper() takes one item, but got 2.'],
    ['name.family and true', 'A condition must give one item'],
    ["multipleBirth < 'a'", 'This integer cannot be compared with this string.'],
    ["'a'.matches('(')", 'is not a regular expression'],
    ["'a'.matchesFull('[')", 'is not a regular expression'],
    ["'a'.matchesFull('a)(b')", 'is not a regular expression'],
    ["'b'.matches('[a-z&&[^b]]')", 'a class inside a class'],
    ["'h'.matches('\\\\h')", 'is not supported'],
    ['1.repeat($this + 1)', 'repeat() does not come to an end.'],
    ["1 'g' + 1 'm'", 'cannot be applied to the units'],
  ])('%s', (expression, message) => expect(() => evaluate(expression)).toThrow(message));
});

describe('in a map', () => {
  const inMap = { inMap: true, variables: { id: 'outer', wanted: 'usual' } };

  test('a bare name is a child of the focus, and a variable only if there is none', () => {
    expect(evaluate('id | wanted', patient, inMap)).toEqual(['ada', 'usual']);
    expect(evaluate('name.where(use = wanted).family', patient, inMap)).toEqual(['Lovelace']);
  });

  test('where names are variables, only $this and the arguments of functions see children', () => {
    const settings = { ...inMap, namesAreVariables: true };
    expect(evaluate('id | gender | iif(true, id)', patient, settings)).toEqual(['outer']);
    expect(evaluate('$this.name.where(use = wanted).family', patient, settings)).toEqual(['Lovelace']);
  });

  test.each([
    ['%unknown', []],
    ["multipleBirth = '1'", ['true']],
    ["'no. ' + multipleBirth", ['no. 1']],
    ['birthDate.substring(0, 4)', ['1815']],
    ["'10' > 9", ['true']],
    ["birthDate < '1900-01-01'", ['true']],
    ["'2020-02-28' + 2 days", ['2020-03-01']],
    ["name.family.startsWith('By')", ['true']],
    ['name.given and true', ['true']],
    ["name.prefix.join(' ') + 'Byron'", ['Byron']],
    ["' '.trim().exists()", ['false']],
    ['deceased.convertsToInteger().not()', ['true']],
    ['id.startsWith(name[0])', []],
  ])('%s', (expression, expected) => expect(evaluate(expression, patient, inMap)).toEqual(expected));

  test('an element with no value in it does not exist', () => {
    const root = new Node(catalog.types.core.get('Patient'));
    setChild(root, root.type.element('name').index, new Node(catalog.types.core.get('HumanName')));
    expect(evaluate('name.exists().combine(name.empty())', root, inMap)).toEqual(['false', 'true']);
    expect(evaluate('name.exists()', root)).toEqual(['true']);
  });

  test('conformsTo() with a profile that is not loaded gives nothing, and a warning', () => {
    const text = "conformsTo('http://example.org/absent')";
    const settings = { conformsTo: (node, url) => conformsTo(node, url, catalog) };
    expect(run(text, patient, { ...inMap, ...settings })).toMatchObject({
      values: [],
      warnings: [expect.stringContaining('http://example.org/absent')],
    });
    expect(() => run(text, patient, settings)).toThrow('http://example.org/absent');
  });

  test('an element compared with a number gives nothing, and a warning', () => {
    expect(run('name[0] > 1', patient, inMap)).toMatchObject({
      values: [],
      warnings: [expect.stringContaining('This HumanName cannot be compared with this integer.')],
    });
  });

  test.each([
    ['{}', false],
    ['false', false],
    ['active', true],
    ['0', true],
    ['false.combine(false)', true],
  ])('the condition %s is %s', (text, expected) => expect(run(text, patient, inMap).holds()).toBe(expected));

  test('the values that are used are reported, and not the elements on the way', () => {
    const read = [];
    const onRead = (_frame, node) => read.push(pathOf(node));
    run("name.where(use = 'usual').family.upper() & birthDate.value", patient, { ...inMap, onRead });
    expect(read.filter((path) => path.startsWith('Patient'))).toEqual([
      'Patient.name[0].use',
      'Patient.name[1].use',
      'Patient.name[1].family',
      'Patient.birthDate',
    ]);
  });
});
