import type { CodeSystem, Concept } from './code-system.js';

export interface Filter {
  readonly property: string;
  readonly op: string;
  readonly value: string;
}

type ConceptTest = (concept: Concept) => boolean;

/** Each gives the test for a filter whose value is the code `anchor`. */
const hierarchyFilters = new Map<string, (anchor: Concept) => ConceptTest>([
  ['is-a', (anchor) => within(reach(anchor, 'children'))],
  ['is-not-a', (anchor) => negate(within(reach(anchor, 'children')))],
  ['generalizes', (anchor) => within(reach(anchor, 'parents'))],
  ['child-of', (anchor) => within(anchor.children)],
  ['descendent-of', (anchor) => within(descendants(anchor))],
  ['descendent-leaf', (anchor) => within(new Set([...descendants(anchor)].filter((one) => one.children.size === 0)))],
]);

/** Each gives the test for the values that a concept has of the filter's property. */
const propertyFilters = new Map<string, (value: string) => ((values: readonly string[]) => boolean) | undefined>([
  ['=', (value) => (values) => values.includes(value)],
  ['in', (value) => (values) => splitList(value).some((one) => values.includes(one))],
  ['not-in', (value) => (values) => !splitList(value).some((one) => values.includes(one))],
  ['exists', (value) => (values) => values.length > 0 === (value === 'true')],
  [
    'regex',
    (value) => {
      const pattern = wholePattern(value);
      return pattern && ((values) => values.some((one) => pattern.test(one)));
    },
  ],
]);

const builtInProperties = new Map<string, (concept: Concept) => string[]>([
  ['code', ({ code }) => [code]],
  ['concept', ({ code }) => [code]],
  ['display', ({ display }) => (display === undefined ? [] : [display])],
  ['parent', ({ parents }) => Array.from(parents, ({ code }) => code)],
  ['child', ({ children }) => Array.from(children, ({ code }) => code)],
]);

/** Nothing, for a filter that the code system gives no meaning to. */
export function conceptTest({ property, op, value }: Filter, system: CodeSystem): ConceptTest | undefined {
  const hierarchy = hierarchyFilters.get(op);
  if (hierarchy) {
    const anchor = system.concept(value);
    return anchor && (property === 'concept' || property === 'code') ? hierarchy(anchor) : undefined;
  }
  const test = propertyFilters.get(op)?.(value);
  const builtIn = builtInProperties.get(property);
  if (!test || !(builtIn || system.properties.has(property))) return undefined;
  return (concept) => test(builtIn?.(concept) ?? concept.properties.get(property) ?? []);
}

/** The test for a filter that looks at the code alone, and so needs no list of concepts. */
export function codeTest({ property, op, value }: Filter): ((code: string) => boolean) | undefined {
  const test = property === 'code' || property === 'concept' ? propertyFilters.get(op)?.(value) : undefined;
  return test && ((code) => test([code]));
}

/** A set visits what is added while it is walked, and each concept once, so a circular hierarchy ends. */
function reach(start: Concept, direction: 'children' | 'parents'): Set<Concept> {
  const found = new Set([start]);
  for (const concept of found) for (const next of concept[direction]) found.add(next);
  return found;
}

function descendants(anchor: Concept): Set<Concept> {
  const found = reach(anchor, 'children');
  found.delete(anchor);
  return found;
}

function within(concepts: ReadonlySet<Concept>): ConceptTest {
  return (concept) => concepts.has(concept);
}

function negate(test: ConceptTest): ConceptTest {
  return (concept) => !test(concept);
}

function splitList(value: string): string[] {
  return value.split(',').map((one) => one.trim());
}

function wholePattern(source: string): RegExp | undefined {
  try {
    return new RegExp(`^(?:${source})$`);
  } catch {
    return undefined;
  }
}
