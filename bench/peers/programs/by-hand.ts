// What a programmer would write in place of each map. It checks nothing, and shares objects between input and result.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type {
  Address,
  Bundle,
  BundleEntry,
  ConceptMap,
  HumanName,
  Observation,
  Patient,
  QuestionnaireResponse,
  Reference,
} from '@medplum/fhirtypes';
import { answer, type Transform } from './answer.js';

function registration(form: QuestionnaireResponse): Patient {
  const name: HumanName = { use: 'official' };
  const address: Address = { use: 'home' };
  const patient: Patient = { resourceType: 'Patient', id: form.id, name: [name], address: [address] };
  if (form.status === 'completed') patient.active = true;
  patient.managingOrganization = form.author as Patient['managingOrganization'];
  for (const { linkId, answer: answers = [] } of form.item ?? []) {
    for (const { valueString: value = '', valueDate, valueCoding } of answers) {
      if (linkId === 'mrn') (patient.identifier ??= []).push({ system: 'http://example.org/mrn', value });
      else if (linkId === 'family') name.family = value;
      else if (linkId === 'given') (name.given ??= []).push(value);
      else if (linkId === 'born') patient.birthDate = valueDate;
      else if (linkId === 'gender') patient.gender = valueCoding?.code as Patient['gender'];
      else if (linkId === 'marital') patient.maritalStatus = valueCoding && { coding: [valueCoding] };
      else if (linkId === 'phone') (patient.telecom ??= []).push({ system: 'phone', use: 'mobile', value });
      else if (linkId === 'email') (patient.telecom ??= []).push({ system: 'email', value });
      else if (linkId === 'street') (address.line ??= []).push(value);
      else if (linkId === 'city') address.city = value;
      else if (linkId === 'postcode') address.postalCode = value;
    }
  }
  return patient;
}

function results(bundle: Bundle, subjectOf = ({ subject }: Observation): Reference | undefined => subject): Bundle {
  const entry: BundleEntry[] = [];
  for (const { fullUrl, resource } of bundle.entry ?? []) {
    if (resource?.resourceType !== 'Observation') continue;
    const result: Observation = {
      resourceType: 'Observation',
      identifier: [{ system: 'http://example.org/results', value: resource.id }],
      status: resource.status,
      category: [
        { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/observation-category', code: 'laboratory' }] },
      ],
      code: resource.code,
      subject: subjectOf(resource) as Observation['subject'],
      issued: resource.issued,
      valueQuantity: resource.valueQuantity,
    };
    entry.push({ fullUrl, resource: result, request: { method: 'POST', url: 'Observation' } });
  }
  return { resourceType: 'Bundle', type: 'transaction', entry };
}

function namedResults(bundle: Bundle): Bundle {
  const patients = new Map<string | undefined, Patient>();
  for (const { resource } of bundle.entry ?? [])
    if (resource?.resourceType === 'Patient') patients.set(`Patient/${resource.id}`, resource);
  return results(bundle, ({ subject }) => ({
    reference: subject?.reference,
    display: patients.get(subject?.reference)?.name?.[0]?.family,
  }));
}

function recoder(conceptMapFile: string): (panel: Observation) => Observation {
  const { group = [] } = JSON.parse(readFileSync(conceptMapFile, 'utf8')) as ConceptMap;
  const codes = new Map(group[0]?.element.map(({ code, target }) => [code, target?.[0]?.code]));
  return ({ status, code, component }) => ({
    resourceType: 'Observation',
    status,
    code,
    component: component?.map((part) => ({
      code: {
        coding: part.code.coding?.map((from) => ({
          system: 'http://example.org/standard',
          code: codes.get(from.code),
        })),
      },
    })),
  });
}

function onBytes<Source>(map: (source: Source) => object): Transform {
  return (input) => Buffer.from(JSON.stringify(map(JSON.parse(input.toString()) as Source)));
}

await answer(async ({ load }) => (file) => {
  const name = basename(file, '.fml');
  if (name === 'questionnaire') return onBytes(registration);
  if (name === 'observations') return onBytes<Bundle>(results);
  if (name === 'resolve') return onBytes(namedResults);
  if (name === 'translation') return onBytes(recoder(load[0] ?? ''));
  throw new Error('There is no hand-written function for the published maps.');
});
