import { failureOf, run } from './harness.js';

test.each(['Patient.contact', 'Patient_Contact'])('create() takes the type of an element as %s', (name) => {
  const rule = `src -> create('${name}') as c, c.gender = 'male', tgt.contact = c;`;
  expect(run(rule)).toEqual({ contact: [{ gender: 'male' }] });
});

test('an element that its type lacks is no type', () => {
  expect(failureOf(() => run("src -> tgt.contact = create('Patient_Friend');")).message).toContain('There is no type');
});
