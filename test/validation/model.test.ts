import { modelOf } from '../../server/validation/model.js';
import { catalogOf, core, logical, profile } from './definitions.js';

const active = profile('Active', 'Patient', {
  active: { min: 1, fixedBoolean: true },
  'identifier.system': { min: 1, fixedUri: 'urn:mrn' },
  gender: { fixedCode: 'other' },
});
const catalog = catalogOf(active);
const model = modelOf(active.url, catalog);

test('a URL gives the same model again', () => {
  expect(modelOf(active.url, catalog)).toBe(model);
  expect(() => modelOf(`${active.url}x`, catalog)).toThrow('is not loaded');
});

test('create fills in what is required and fixed, and nothing optional', () => {
  const draft = { identifier: [{ value: '1' }] };
  expect(model.create(draft)).toEqual({
    resourceType: 'Patient',
    active: true,
    identifier: [{ system: 'urn:mrn', value: '1' }],
  });
  expect(draft).toEqual({ identifier: [{ value: '1' }] });
});

test('create never corrects a value', () => {
  expect(() => model.create({ active: false })).toThrow('Patient.active must be true, but is "false"');
});

test('create fills in required slices, and the values inside a slice', () => {
  const component = (code, value) => ({
    code: { coding: [{ system: 'http://loinc.org', code }] },
    valueQuantity: { value, unit: 'mmHg' },
  });
  const pressure = modelOf(`${core}bp`, catalog).create({
    status: 'final',
    subject: { reference: 'Patient/1' },
    effectiveDateTime: '2024-01-01',
    component: [component('8480-6', 120), component('8462-4', 80)],
  });
  expect(pressure).toMatchObject({
    category: [{ coding: [{ code: 'vital-signs' }] }],
    code: { coding: [{ system: 'http://loinc.org', code: '85354-9' }] },
    component: [{ valueQuantity: { value: 120, code: 'mm[Hg]' } }, { valueQuantity: { value: 80, code: 'mm[Hg]' } }],
  });
});

test('an instance goes to XML and back with its digits', () => {
  const observations = modelOf(`${core}Observation`, catalog);
  const json = '{"resourceType":"Observation","status":"final","code":{"text":"a"},"valueQuantity":{"value":1.50}}';
  const xml = observations.write(observations.read(json), { format: 'xml' });
  expect(xml).toContain('<value value="1.50"/>');
  expect(observations.write(observations.read(xml))).toBe(json);
});

test('read and write refuse what validate reports', () => {
  const wrong = { resourceType: 'Patient', active: true, nickname: 'Al' };
  expect(model.validate(wrong)).toEqual([expect.objectContaining({ severity: 'error', path: 'Patient.nickname' })]);
  expect(() => model.write(wrong)).toThrow('nickname');
  expect(() => model.read(JSON.stringify(wrong))).toThrow('nickname');
});

test.each([['{'], [null], [{ resourceType: 'Group' }]])('validate reports %j and does not throw', (input) => {
  expect(model.validate(input)).toEqual([expect.objectContaining({ severity: 'error' })]);
});

test('a logical model has a model too', () => {
  const note = logical('Note', {
    kind: { min: 1, max: '1', type: [{ code: 'code' }], fixedCode: 'note' },
    text: { min: 1, max: '1', type: [{ code: 'string' }] },
  });
  expect(modelOf(note.url, catalogOf(note)).create({ text: 'a' })).toMatchObject({ kind: 'note', text: 'a' });
});

test('an object that holds itself is an issue, and an unknown format is refused', () => {
  const circular = { resourceType: 'Patient', contained: [] };
  circular.contained.push(circular);
  expect(model.validate(circular)).toMatchObject([{ message: expect.stringContaining('nesting depth') }]);
  expect(() => model.write(model.create({}), { format: 'yaml' })).toThrow('must be "json" or "xml"');
});
