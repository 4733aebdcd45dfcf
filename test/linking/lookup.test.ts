import { lookUp, questionsFor } from '../../server/linking/lookup.js';
import { listen } from '../jobs/loopback.js';

const wanted = { resourceType: 'Patient', name: [{ given: ['Ann'], family: 'Lee' }], birthDate: '1980-02-01' };
const entry = (id: string, more = {}, grade = undefined) => ({
  resource: { ...wanted, id, ...more },
  search: grade && { extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/match-grade', valueCode: grade }] },
});
const stranger = entry('s', { birthDate: '1999-09-09' });
const page = (entries: object[], more = {}) => ({ resourceType: 'Bundle', type: 'searchset', entry: entries, ...more });
const next = (url = '?page') => ({ link: [{ relation: 'next', url }] });

/** The verdict on a server that gives these answers in turn, and the last for ever, whatever it is asked. */
async function verdict(answers: (object | number | string)[], method = 'search', patient = wanted) {
  const { url } = await listen((_, __, response) => {
    const answer = answers.length > 1 ? answers.shift() : answers[0];
    if (typeof answer === 'number') response.writeHead(answer).end();
    else response.end(typeof answer === 'string' ? answer : JSON.stringify(answer));
  });
  return lookUp({ base: url }, { wanted: patient, method }, new AbortController().signal);
}

test.each([
  ['a stranger from a server that ignores parameters', [page([stranger])], 'NO_RESULTS'],
  ['one match among strangers', [page([stranger], next()), page([entry('a')])], 'LINKED'],
  ['a namesake on the next page', [page([entry('a')], next()), page([entry('b')])], 'AMBIGUOUS'],
  ['one patient on two pages', [page([entry('a')], next()), page([entry('a')])], 'LINKED'],
  ['pages without end', [page([entry('a')], next())], 'UNCERTAIN'],
  ['a total beyond the entries', [page([entry('a')], { total: 2 })], 'UNCERTAIN'],
  [
    'an error beside the entries',
    [page([entry('a'), { resource: { resourceType: 'OperationOutcome', issue: [{ severity: 'error' }] } }])],
    'UNCERTAIN',
  ],
  ['an included patient', [page([{ ...entry('a'), search: { mode: 'include' } }])], 'NO_RESULTS'],
  ['a record that was merged away', [page([entry('a', { link: [{ type: 'replaced-by' }] })])], 'UNCERTAIN'],
])('a search with %s', async (_, answers, outcome) => {
  expect(await verdict(answers)).toMatchObject({ outcome });
});

test.each([
  [['certain'], 'LINKED'],
  [['possible', 'certain', 'certainly-not'], 'LINKED'],
  [['certain', 'probable'], 'AMBIGUOUS'],
  [['certain', 'certain'], 'AMBIGUOUS'],
  [['probable'], 'UNCERTAIN'],
  [['certainly-not'], 'NO_RESULTS'],
])('$match with the grades %j', async (grades, outcome) => {
  const found = await verdict([page(grades.map((grade, index) => entry(`${grade}-${index}`, {}, grade)))], 'match');
  expect(found).toMatchObject(outcome === 'LINKED' ? { outcome, id: expect.stringMatching(/^certain-/) } : { outcome });
});

test('$match is not believed against the birth date, nor without a grade', async () => {
  expect(await verdict([page([entry('a', { birthDate: '1999-09-09' }, 'certain')])], 'match')).toMatchObject({
    outcome: 'UNCERTAIN',
  });
  expect(await verdict([page([stranger])], 'match')).toMatchObject({ outcome: 'UNCERTAIN' });
});

test('the separators of search are escaped, and the name is tried after the identifiers', async () => {
  const patient = { ...wanted, name: [{ text: 'A,B$ C' }], identifier: [{ system: 'urn:x', value: '1|2&\\' }] };
  expect(
    questionsFor(patient, 'search').map(({ url }) => Object.fromEntries(new URLSearchParams(url.split('?')[1]))),
  ).toEqual([
    { identifier: 'urn:x|1\\|2&\\\\', _count: '100' },
    { name: 'A\\,B\\$', birthdate: '1980-02-01', _count: '100' },
  ]);
  expect(await verdict([page([]), page([entry('a', patient)])], 'search', patient)).toEqual({
    outcome: 'LINKED',
    id: 'a',
  });
});

test.each([
  [503, 'unavailable'],
  ['<html>', 'unavailable'],
  [{ resourceType: 'OperationOutcome' }, 'unavailable'],
  [401, 'failed'],
])('the answer %j is a fault, and not "no results"', async (answer, kind) => {
  await expect(verdict([answer])).rejects.toMatchObject({ kind });
});

test('a next page on another server is not fetched', async () => {
  const visited = jest.fn();
  const other = await listen(visited);
  await expect(verdict([page([entry('a')], next(other.url))])).rejects.toThrow('not an allowed host');
  expect(visited).not.toHaveBeenCalled();
});

test('a link to the next page that is no URL is a fault of the patient server, and is not quoted', async () => {
  await expect(verdict([page([], next('http://[Ann'))])).rejects.toMatchObject({
    kind: 'unavailable',
    message: 'error: The patient server answered with a link that is no URL.',
  });
});

test('half a surrogate pair in a name is searched for as the replacement character', () => {
  expect(questionsFor({ ...wanted, name: [{ text: 'A\ud800 Lee' }] }, 'search')).toEqual([
    { url: 'Patient?name=A%EF%BF%BD&birthdate=1980-02-01&_count=100' },
  ]);
});
