import { evaluateForLab } from '../../server/fhirpath/lab.js';
import { conformsTo } from '../../server/validation/validate.js';
import { catalog, patient } from './evaluate.js';

const base = 'http://fhir.forms-lab.com/StructureDefinition/';
const at = (valueString) => [{ url: `${base}resource-path`, valueString }];
const resource = { name: 'resource', resource: patient };

function ask(expression, ...others) {
  const parameter = [{ name: 'expression', valueString: expression }, ...others];
  return evaluateForLab({ resourceType: 'Parameters', parameter }, { catalog, conformsTo }, 'Smelter 1').parameter;
}

test('the reply names the evaluator, echoes the inputs and types each value', () => {
  expect(ask("gender | name[1] | 2 | '' | %resource", resource)).toEqual([
    {
      name: 'parameters',
      part: [
        { name: 'evaluator', valueString: 'Smelter 1 (R4)' },
        expect.objectContaining({ name: 'expression' }),
        resource,
      ],
    },
    {
      name: 'result',
      part: [
        { extension: at('Patient.gender'), name: 'code', valueCode: 'female' },
        { extension: at('Patient.name[1]'), name: 'HumanName', valueHumanName: patient.name[1] },
        { name: 'integer', valueInteger: 2 },
        { name: 'empty-string' },
        { extension: at('Patient'), name: 'Patient', resource: patient },
      ],
    },
  ]);
});

test('a context gives one result for each item, with its own traces', () => {
  const variables = { name: 'variables', part: [{ name: 'mark', valueString: '!' }] };
  const context = { name: 'context', valueString: 'name' };
  const [, ...results] = ask("(%context.family & %mark).trace('t', length())", resource, context, variables);
  expect(results).toEqual(
    ['Byron!', 'Lovelace!'].map((valueString, index) => ({
      name: 'result',
      valueString: `Patient.name[${index}]`,
      part: [
        { name: 'string', valueString },
        { name: 'trace', valueString: 't', part: [{ name: 'integer', valueInteger: valueString.length }] },
      ],
    })),
  );
});

test('the input may be XML text, and a value that no value[x] fits comes as JSON text', () => {
  const valueString = '<Patient xmlns="http://hl7.org/fhir"><contact><gender value="male"/></contact></Patient>';
  const [, { part }] = ask('contact', { name: 'resource', extension: [{ url: `${base}xml-value`, valueString }] });
  expect(part).toEqual([
    {
      name: 'Patient.contact',
      extension: [...at('Patient.contact[0]'), { url: `${base}json-value`, valueString: '{"gender":"male"}' }],
    },
  ]);
});

test('warnings come as an outcome', () => {
  expect(ask("'Patient/1'.resolve()", resource).at(-1).resource.issue).toMatchObject([{ severity: 'warning' }]);
});

test('a missing expression, or a URL in place of the resource, is refused', () => {
  expect(() => ask(' ', resource)).toThrow('"expression" is missing');
  expect(() => ask('id', { name: 'resource', valueString: 'http://example.org/Patient/1' })).toThrow('does not fetch');
});
