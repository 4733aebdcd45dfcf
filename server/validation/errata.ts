import { coreUrl } from '../model/type-outline.js';

// Where HL7's definitions contradict the specification's own text or use, and would misjudge data.

const bindable =
  "type.select((code = 'code') or (code = 'Coding') or (code='CodeableConcept') or (code = 'Quantity') or (code = 'string') or (code = 'uri') or (code = 'Duration')).exists()";

/** Invariants, from the published expression to one that does what its description says. */
export const correctedExpressions: ReadonlyMap<string, string> = new Map([
  // que-7 names the System type, which no element has.
  ["operator = 'exists' implies (answer is Boolean)", "operator = 'exists' implies (answer is boolean)"],
  // per-1 of R5 widens dates by the furthest time zones, so that a period may end the day before it starts.
  [
    'start.hasValue().not() or end.hasValue().not() or (start.lowBoundary() <= end.highBoundary())',
    'start.hasValue().not() or end.hasValue().not() or (start <= end)',
  ],
  // eld-11 of R5 takes the list of types for one string.
  [
    `binding.empty() or type.code.empty() or type.code.contains(":") or ${bindable}`,
    `binding.empty() or type.code.empty() or type.code.exists(contains(':')) or ${bindable}`,
  ],
]);

/** Further places for the extensions that the core definitions themselves have outside the stated context. */
export const furtherContexts: ReadonlyMap<string, readonly string[]> = new Map([
  [`${coreUrl}elementdefinition-bindingName`, ['OperationDefinition.parameter.binding']],
  [`${coreUrl}regex`, ['ElementDefinition.type']],
  [`${coreUrl}structuredefinition-fhir-type`, ['ElementDefinition.type']],
  [`${coreUrl}structuredefinition-normative-version`, ['CanonicalResource', 'ElementDefinition']],
]);

const formatNames = ['xml', 'json', 'ttl'];

/** Codes that an element's own comment allows besides its value set. */
export const furtherCodes: ReadonlyMap<string, readonly string[]> = new Map([
  ['CapabilityStatement.format', formatNames],
  ['Signature.targetFormat', formatNames],
  ['TestScript.setup.action.operation.accept', formatNames],
  ['TestScript.setup.action.operation.contentType', formatNames],
  ['TestScript.setup.action.assert.contentType', formatNames],
]);
