import { definitionTypeOf } from '../../../server/workbench/text/recognise.js';

test.each([
  ["/// url = 'http://example.org/m'", 'StructureMap'],
  ['\ngroup g(source s, target t) {', 'StructureMap'],
  ['{"url": "u", "resourceType": "ConceptMap"}', 'ConceptMap'],
  ['{"resourceType": "StructureDefinition", "url": ', 'StructureDefinition'],
  ['<?xml version="1.0"?><!-- <Patient> --><StructureMap xmlns="http://hl7.org/fhir"/>', 'StructureMap'],
])('%j is a %s', (text, type) => {
  expect(definitionTypeOf(text)).toBe(type);
});

test.each([
  '{"contained": [{"resourceType": "ValueSet"}], "resourceType": "Patient"}',
  '{"name": "Okonjo"',
  '<ClinicalDocument/>',
  'MSH|^~\\&|LAB',
  'group,name\nA,Okonjo',
])('%j may be data', (text) => {
  expect(definitionTypeOf(text)).toBeUndefined();
});
