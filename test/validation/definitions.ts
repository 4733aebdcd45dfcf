import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromResource } from '../../server/catalog/entry.js';
import { MemoryLayer } from '../../server/catalog/memory-layer.js';
import { validateContent } from '../../server/validation/validate.js';

export const core = 'http://hl7.org/fhir/StructureDefinition/';
export const base = 'http://example.org/';

/** A profile with a differential only. The elements are given by id, without the type's name. */
export function profile(name, type, elements, more = {}) {
  const element = Object.entries(elements).map(([step, rules]: [string, object]) => {
    const id = step ? `${type}.${step}` : type;
    const sliceName = /:([^.]+)$/.exec(id)?.[1];
    return { id, path: id.replace(/:[^.]+/g, ''), ...(sliceName && { sliceName }), ...rules };
  });
  return {
    resourceType: 'StructureDefinition',
    url: base + name,
    name,
    status: 'active',
    kind: /^(Extension|Quantity|Identifier)$/.test(type) ? 'complex-type' : 'resource',
    abstract: false,
    type,
    baseDefinition: core + type,
    derivation: 'constraint',
    differential: { element },
    ...more,
  };
}

export function logical(name, elements) {
  const more = { kind: 'logical', derivation: 'specialization', baseDefinition: `${core}Element` };
  return profile(name, name, { '': {}, ...elements }, more);
}

export function valueSet(name, system, codes) {
  const compose = { include: [{ system, concept: codes.map((code) => ({ code })) }] };
  return { resourceType: 'ValueSet', url: base + name, status: 'active', compose };
}

export function catalogOf(...definitions) {
  return createCatalog('4.0', [
    new MemoryLayer(
      'loaded',
      definitions.map((one) => entryFromResource(one)),
    ),
  ]);
}

/** Each issue as `severity path: message`. */
export function issuesIn(instance, catalog = catalogOf(), profiles: string[] = []) {
  const data = typeof instance === 'string' ? instance : JSON.stringify(instance);
  return validateContent({ data }, catalog, { profiles }).map(
    ({ severity, path, message }) => `${severity} ${path}: ${message.replaceAll(base, '')}`,
  );
}

/** Checks instances against the first of the definitions. */
export function checker(first, ...others) {
  const catalog = catalogOf(first, ...others);
  return (instance) => issuesIn({ resourceType: first.type, ...instance }, catalog, [first.url]);
}

export const observation = { resourceType: 'Observation', status: 'final', code: { text: 'x' } };
export const containing = (...texts: string[]) => texts.map((text) => expect.stringContaining(text));
