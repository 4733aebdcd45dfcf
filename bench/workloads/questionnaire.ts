import type { QuestionnaireResponse, QuestionnaireResponseItem } from '@medplum/fhirtypes';
import { jobOf, pick, type Job } from './workload.js';

const families = ['Okafor', 'Lindqvist', 'Müller', 'Nguyen', 'Rossi', 'Haddad', 'MacLeod'];
const givenNames = ['Amara', 'Jonas', 'Mei', 'Tomás', 'Ingrid', 'Yusuf', 'Clara', 'Ravi', 'Noor', 'Ben', 'Ada'];
const cities = ['Basel', 'Leeds', 'Utrecht', 'Graz', 'Porto'];

const text = (linkId: string, ...values: string[]): QuestionnaireResponseItem => ({
  linkId,
  answer: values.map((valueString) => ({ valueString })),
});
const coded = (linkId: string, system: string, code: string): QuestionnaireResponseItem => ({
  linkId,
  answer: [{ valueCoding: { system, code } }],
});

function form(index: number): QuestionnaireResponse {
  const given = Array.from({ length: 1 + (index % 2) }, (_, position) => pick(givenNames, index + position));
  return {
    resourceType: 'QuestionnaireResponse',
    id: `form-${index}`,
    questionnaire: 'http://example.org/Questionnaire/registration',
    status: index % 10 ? 'completed' : 'amended',
    author: { reference: `Organization/${index % 13}` },
    item: [
      text('mrn', String(4_000_000 + index * 7919)),
      text('family', pick(families, index)),
      text('given', ...given),
      { linkId: 'born', answer: [{ valueDate: `${1930 + (index % 90)}-0${1 + (index % 9)}-${10 + (index % 18)}` }] },
      coded('gender', 'http://hl7.org/fhir/administrative-gender', pick(['female', 'male', 'other'], index)),
      coded('marital', 'http://terminology.hl7.org/CodeSystem/v3-MaritalStatus', pick(['M', 'S', 'D', 'W'], index)),
      text('phone', `+41 79 555 ${1000 + index}`),
      ...(index % 4 ? [text('email', `person${index}@example.org`)] : []),
      text('street', `${1 + index} Station Road`),
      text('city', pick(cities, index)),
      text('postcode', String(4000 + index * 3)),
    ],
  };
}

export const questionnaire = {
  name: 'QuestionnaireResponse to Patient, 1 KB',
  job: (): Job =>
    jobOf(
      'questionnaire',
      Array.from({ length: 100 }, (_, index) => form(index)),
    ),
};
