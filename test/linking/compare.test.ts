import { gradeOf } from '../../server/linking/compare.js';

const named = (given: string, family: string) => ({ name: [{ given: given.split(' '), family }] });
const phone = (value: string) => ({ telecom: [{ system: 'phone', value }] });
const mrn = (value: string) => ({ identifier: [{ system: 'urn:mrn', value }] });
const ann = { ...named('Ann', 'Lee'), birthDate: '1980-02-01' };

test.each([
  ['the same name and birth date', {}, {}, 'certain'],
  ['other case and accents', named('José', "O'Neil"), named('JOSE', 'ONEIL'), 'certain'],
  ['a family name that was split elsewhere', named('Ana García', 'López'), named('Ana', 'García López'), 'certain'],
  ['a name given as text', {}, { name: [{ text: 'Ann Lee' }] }, 'certain'],
  ['a name that only starts alike', {}, named('Anna', 'Leeson'), undefined],
  ['given and family name swapped', named('James', 'Thomas'), named('Thomas', 'James'), undefined],
  ['names that differ in a vowel sign', named('कमल', 'राय'), named('कमला', 'राय'), undefined],
  ['another birth date', {}, { birthDate: '1980-01-02' }, undefined],
  ['a birth date without its day', { birthDate: '1980-02' }, { birthDate: '1980-02' }, undefined],
  ['no name on either side', { name: [] }, { name: [] }, undefined],
  ['a middle name more', {}, named('Ann Marie', 'Lee'), 'probable'],
  [
    'one word, which is a nickname there',
    { name: [{ text: 'Annie' }] },
    { name: [...ann.name, { given: ['Annie'] }] },
    'probable',
  ],
  [
    'one word and the same phone',
    { name: [{ text: 'Suharto' }], ...phone('555 010 2030') },
    { name: [{ family: 'Suharto' }], ...phone('555 010 2030') },
    'certain',
  ],
  ['a whole name without a space', { name: [{ text: '王小明' }] }, { name: [{ text: '王小明' }] }, 'certain'],
  ['another middle name', named('Ann Jo', 'Lee'), named('Ann Marie', 'Lee'), undefined],
  [
    'a middle name more and the same phone',
    phone('555 010-2030'),
    { ...named('Ann Marie', 'Lee'), ...phone('+1 5550102030') },
    'certain',
  ],
  ['another phone', phone('555 010 2030'), phone('555 010 9999'), 'possible'],
  ['another gender', { gender: 'female' }, { gender: 'male' }, 'possible'],
  ['another number in the same system', mrn('1'), mrn('12'), 'possible'],
  ['an identifier alone', { name: [], birthDate: undefined, ...mrn('1') }, mrn('1'), 'certain'],
  ['an identifier with another birth date', mrn('1'), { birthDate: '1999-09-09', ...mrn('1') }, 'possible'],
  ['an identifier with another name', mrn('1'), { ...named('Bo', 'Kim'), ...mrn('1') }, 'possible'],
  ['a value without a system', { name: [], identifier: [{ value: '1' }] }, { identifier: [{ value: '1' }] }, undefined],
])('%s', (_, wanted, found, grade) => {
  expect(gradeOf({ ...ann, ...wanted }, { ...ann, ...found })).toBe(grade);
});
