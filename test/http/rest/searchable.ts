/** Definitions with a value for every search parameter, and the query that finds each. */

const uri = 'http://example.org/sample';
const coding = { system: uri, code: 'c' };
const concept = { coding: [coding] };
const effectivePeriod = { start: '2024-02', end: '2024-03' };

const common = {
  meta: { profile: [uri], security: [coding], source: uri, tag: [coding] },
  url: uri,
  version: 'c',
  name: 'Sample',
  title: 'Sample',
  description: 'Sample',
  publisher: 'Sample',
  status: 'draft',
  experimental: true,
  identifier: [{ value: 'c' }],
  jurisdiction: [concept],
  date: '2024-03-01',
  useContext: [
    { code: coding, valueCodeableConcept: concept },
    { code: coding, valueQuantity: { value: 5 } },
  ],
};

const metadataOfR5 = {
  effectivePeriod,
  topic: [concept],
  relatedArtifact: ['derived-from', 'predecessor'].map((type) => ({ type, resource: uri })),
};

function conceptMapFields(isR5: boolean, scopeType: string) {
  const scope = isR5 ? `Scope${scopeType}` : scopeType;
  const other = [{ property: uri, value: 'c' }];
  const target = { code: 'c', ...(!isR5 && { dependsOn: other, product: other }) };
  const unmapped = { mode: 'other-map', [isR5 ? 'otherMap' : 'url']: uri };
  return {
    ...(isR5 ? { ...metadataOfR5, property: [{ code: 'c', uri }] } : {}),
    [`source${scope}`]: uri,
    [`target${scope}`]: uri,
    group: [{ source: uri, target: uri, element: [{ code: 'c', target: [target] }], unmapped }],
  };
}

/** A ConceptMap's scope is either a canonical or a uri, and each has its own parameters. */
export function searchable(type: string, fhirVersion: string, parameter = '') {
  const isR5 = fhirVersion.startsWith('5');
  const fields: Record<string, object> = {
    StructureMap: { structure: ['source', 'target', 'queried', 'produced'].map((mode) => ({ url: uri, mode })) },
    StructureDefinition: {
      type: uri,
      baseDefinition: uri,
      kind: 'logical',
      abstract: true,
      derivation: 'constraint',
      keyword: [coding],
      context: [{ type: 'element', expression: 'c' }],
      differential: { element: [{ path: 'c', base: { path: 'c' }, binding: { valueSet: uri } }] },
    },
    ConceptMap: {
      ...conceptMapFields(isR5, parameter.endsWith('-uri') ? 'Uri' : 'Canonical'),
      ...(fhirVersion.startsWith('4.0') && { identifier: common.identifier[0] }),
    },
    ValueSet: {
      ...(isR5 && metadataOfR5),
      compose: { include: [{ system: uri, concept: [{ code: 'c' }] }] },
      expansion: { identifier: uri },
    },
    CodeSystem: {
      ...(isR5 && metadataOfR5),
      content: 'supplement',
      supplements: uri,
      concept: [{ code: 'parent', concept: [{ code: 'c', designation: [{ language: 'ko' }] }] }],
    },
    Questionnaire: {
      effectivePeriod,
      subjectType: ['Patient'],
      code: [coding],
      item: [{ linkId: '1', item: [{ linkId: '2', definition: uri, code: [coding] }] }],
    },
  };
  return { resourceType: type, id: 'sample', ...common, ...fields[type] };
}

const byType = { string: 'samp', token: 'c', uri, reference: uri, date: '2024', quantity: '5', composite: 'c$c' };

const byName = {
  _id: 'sample',
  _lastUpdated: 'gt2024',
  status: 'draft',
  experimental: 'true',
  'context-type-quantity': 'c$5',
  kind: 'logical',
  abstract: 'true',
  derivation: 'constraint',
  'ext-context-type': 'element',
  'content-mode': 'supplement',
  language: 'ko',
  'subject-type': 'Patient',
};

/** A value of the parameter that finds the definition, and one that does not. */
export function queriesFor({ name, type }: { name: string; type: string }): { hit: string; miss: string } {
  const ofExtension = name === 'ext-context' && (type === 'composite' ? 'element$c' : 'element');
  const hit = ofExtension || ({ ...byType, ...byName } as Record<string, string>)[name in byName ? name : type];
  return { hit: String(hit), miss: type === 'composite' ? 'c$1999' : '1999' };
}
