import type { DefinitionKind } from '../../catalog/catalog.js';
import type { ServedRelease } from '../../model/release.js';
import type { Shelf } from '../resources.js';
import { code, codesIn, composite, either, ownUrl, parameter, type SearchParameter } from './parameter.js';

// The stored index is made from this table, so a change here needs a migration that indexes the resources again.
// A base keeps resources of any release's shape, which is why some parameters read an element under several names.

const only = (releases: ServedRelease[], ...parameters: SearchParameter[]): SearchParameter[] =>
  parameters.map((one) => ({ ...one, releases }));
const beforeR5 = only.bind(undefined, ['4.0', '4.3']);
const inR5 = only.bind(undefined, ['5.0']);

const elements = (path: string): string[] => [`snapshot.element.${path}`, `differential.element.${path}`];
const scope = (side: string, type: string): string[] => [`${side}${type}`, `${side}Scope${type}`];
const otherMap = ['group.unmapped.url', 'group.unmapped.otherMap'];
const effective = parameter('effective', 'date', 'effectivePeriod');

const common = [
  parameter('_id', 'token', 'id'),
  parameter('_lastUpdated', 'date', 'meta.lastUpdated'),
  parameter('_profile', 'uri', 'meta.profile'),
  parameter('_security', 'token', 'meta.security'),
  parameter('_source', 'uri', 'meta.source'),
  parameter('_tag', 'token', 'meta.tag'),
  ownUrl('url'),
  parameter('version', 'token', 'version'),
  parameter('name', 'string', 'name'),
  parameter('title', 'string', 'title'),
  parameter('description', 'string', 'description'),
  parameter('publisher', 'string', 'publisher'),
  code('status', 'status', 'http://hl7.org/fhir/publication-status'),
  parameter('experimental', 'token', 'experimental'),
  parameter('identifier', 'token', 'identifier'),
  parameter('jurisdiction', 'token', 'jurisdiction'),
  parameter('date', 'date', 'date'),
  parameter('context', 'token', 'useContext.valueCodeableConcept'),
  parameter('context-type', 'token', 'useContext.code'),
  parameter('context-quantity', 'quantity', 'useContext.valueQuantity', 'useContext.valueRange'),
  composite('context-type-value', 'useContext', 'code', 'token', ['valueCodeableConcept']),
  composite('context-type-quantity', 'useContext', 'code', 'quantity', ['valueQuantity', 'valueRange']),
];

const metadata = inR5(
  effective,
  parameter('topic', 'token', 'topic'),
  parameter('derived-from', 'reference', 'relatedArtifact[type=derived-from].resource'),
  parameter('predecessor', 'reference', 'relatedArtifact[type=predecessor].resource'),
);

const byKind: Readonly<Record<DefinitionKind, readonly SearchParameter[]>> = {
  StructureMap: ['source', 'target', 'queried', 'produced'].map((mode) =>
    parameter(mode, 'uri', `structure[mode=${mode}].url`),
  ),
  StructureDefinition: [
    parameter('type', 'uri', 'type'),
    parameter('base', 'reference', 'baseDefinition'),
    parameter('valueset', 'reference', ...elements('binding.valueSet')),
    code('kind', 'kind', 'http://hl7.org/fhir/structure-definition-kind'),
    parameter('abstract', 'token', 'abstract'),
    code('derivation', 'derivation', 'http://hl7.org/fhir/type-derivation-rule'),
    parameter('keyword', 'token', 'keyword'),
    parameter('path', 'token', ...elements('path')),
    parameter('base-path', 'token', ...elements('base.path')),
    ...beforeR5(code('ext-context', 'context.type', 'http://hl7.org/fhir/extension-context-type')),
    ...inR5(
      code('ext-context-type', 'context.type', 'http://hl7.org/fhir/extension-context-type'),
      parameter('ext-context-expression', 'token', 'context.expression'),
      composite('ext-context', 'context', 'type', 'token', ['expression']),
    ),
  ],
  ConceptMap: [
    codesIn('source-code', 'group', 'source', 'element.code'),
    codesIn('target-code', 'group', 'target', 'element.target.code'),
    ...beforeR5(
      parameter('source-system', 'uri', 'group.source'),
      parameter('target-system', 'uri', 'group.target'),
      parameter('dependson', 'uri', 'group.element.target.dependsOn.property'),
      parameter('product', 'uri', 'group.element.target.product.property'),
      parameter('source', 'reference', ...scope('source', 'Canonical')),
      parameter('target', 'reference', ...scope('target', 'Canonical')),
      parameter('source-uri', 'reference', ...scope('source', 'Uri')),
      parameter('target-uri', 'reference', ...scope('target', 'Uri')),
      parameter('other', 'reference', ...otherMap),
    ),
    ...inR5(
      parameter('source-group-system', 'reference', 'group.source'),
      parameter('target-group-system', 'reference', 'group.target'),
      parameter('mapping-property', 'uri', 'property.uri'),
      parameter('source-scope', 'reference', ...scope('source', 'Canonical')),
      parameter('target-scope', 'reference', ...scope('target', 'Canonical')),
      parameter('source-scope-uri', 'uri', ...scope('source', 'Uri')),
      parameter('target-scope-uri', 'uri', ...scope('target', 'Uri')),
      parameter('other-map', 'reference', ...otherMap),
    ),
    ...metadata,
  ],
  ValueSet: [
    either(
      codesIn('code', 'compose.include', 'system', 'concept.code'),
      codesIn('code', 'expansion.contains*', 'system', 'code'),
    ),
    parameter('expansion', 'uri', 'expansion.identifier'),
    parameter('reference', 'uri', 'compose.include.system'),
    ...metadata,
  ],
  CodeSystem: [
    codesIn('code', '', 'url', 'concept*.code'),
    code('content-mode', 'content', 'http://hl7.org/fhir/codesystem-content-mode'),
    parameter('language', 'token', 'concept*.designation.language'),
    parameter('supplements', 'reference', 'supplements'),
    ownUrl('system'),
    ...metadata,
  ],
  Questionnaire: [
    parameter('definition', 'uri', 'item*.definition'),
    code('subject-type', 'subjectType', 'http://hl7.org/fhir/resource-types'),
    effective,
    ...beforeR5(parameter('code', 'token', 'item*.code')),
    ...inR5(
      parameter('item-code', 'token', 'item*.code'),
      parameter('questionnaire-code', 'token', 'code'),
      parameter('combo-code', 'token', 'code', 'item*.code'),
    ),
  ],
};

export function searchParameters({ release, kind }: Shelf): SearchParameter[] {
  return [...common, ...byKind[kind]].filter(({ releases }) => releases?.includes(release) ?? true);
}
