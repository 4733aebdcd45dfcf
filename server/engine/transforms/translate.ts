import type { ConceptGroup, ConceptIndex, ConceptTarget } from '../../catalog/concept-map.js';
import { uriOfOid } from '../../catalog/oid.js';
import { failure } from '../../model/issue.js';
import { childNamed, childrenNamed, childText, Node } from '../../model/node.js';
import { warnOfLostExtensions } from '../copy.js';
import { quoted } from '../primitive-text.js';
import type { Run } from '../run.js';
import { build, mapReference, node, optional, targetType, text, transform } from './transform.js';

/** No such resource exists. It gives the URI of a known OID, and `urn:oid:` with any other. */
export const oidMapUrl = 'http://hl7.org/fhir/ConceptMap/special-oid2uri';

/** The caller's patient links, from the customer's id to the internal one. Only the server can look them up. */
export const patientLinksUrl = 'urn:smelter:ConceptMap:patient-links';

interface Concept {
  readonly system?: string;
  readonly version?: string;
  readonly code: string;
  readonly display?: string;
}

/** The usable targets of a code, the best first, and whether the first two are equally good. */
interface Translation {
  readonly concepts: readonly Concept[];
  readonly tie: boolean;
}

const ranks: ReadonlyMap<string | undefined, number> = new Map([
  [undefined, 0],
  ['equivalent', 0],
  ['source-is-narrower-than-target', 1],
  ['related-to', 2],
  ['source-is-broader-than-target', 3],
]);
const rankOf = ({ relationship }: ConceptTarget): number => ranks.get(relationship) ?? Infinity;

const codingOf = (run: Run, concept: Concept): Node => build(run, 'Coding', { ...concept });
const primitive = (run: Run, type: string, value?: string): Node | undefined =>
  value === undefined ? undefined : new Node(targetType(run, type), value);

type Output = (run: Run, best: Concept, all: readonly Concept[]) => Node | undefined;

export const translateOutputs: ReadonlyMap<string, Output> = new Map<string, Output>([
  ['code', (run, { code }) => primitive(run, 'code', code)],
  ['system', (run, { system }) => primitive(run, 'uri', system)],
  ['display', (run, { display }) => primitive(run, 'string', display)],
  ['Coding', codingOf],
  ['CodeableConcept', (run, _, all) => build(run, 'CodeableConcept', { coding: all.map((one) => codingOf(run, one)) })],
]);

/** The codes in a primitive, a Coding, a CodeableConcept, an Identifier or a coded type of CDA. */
function conceptsIn(source: Node, run: Run): Concept[] {
  if (source.type.primitive) {
    warnOfLostExtensions(source, run);
    run.tracer?.read(source, false);
    return source.value ? [{ code: source.value }] : [];
  }
  if (source.type.element('coding'))
    return childrenNamed(source, 'coding').flatMap((coding) => conceptsIn(coding, run));
  if (source.type.name === 'Identifier')
    return childrenNamed(source, 'value').flatMap((value) => conceptsIn(value, run));
  const code = childNamed(source, 'code');
  if (code ? !code.type.primitive : !source.type.element('code') && source.type.kind !== 'open') {
    throw failure(
      'failed',
      `translate() needs a code, a Coding or a CodeableConcept, but was given a ${source.type.path}.`,
    );
  }
  if (!code?.value) return [];
  for (const name of ['code', 'system', 'codeSystem'])
    for (const part of childrenNamed(source, name)) run.tracer?.read(part, false);
  return [{ code: code.value, system: childText(source, 'system') ?? childText(source, 'codeSystem') }];
}

function covers({ source }: ConceptGroup, { system }: Concept): boolean {
  if (system === undefined || source === undefined || system === source) return true;
  return !system.includes(':') && (source === `urn:oid:${system}` || source === uriOfOid(system));
}

/** Only the first element that matches counts. */
function lookUp(index: ConceptIndex, concept: Concept): Translation | undefined {
  const element = index.withSourceCode(concept.code).find(({ group }) => covers(group, concept));
  if (!element) return undefined;
  const { target: system } = element.group;
  const usable = element.targets.filter((target) => rankOf(target) < Infinity);
  const [first, second] = usable.length > 1 ? usable.sort((a, b) => rankOf(a) - rankOf(b)) : usable;
  return {
    concepts: usable.map(({ code, display }) => ({ system, code, display })),
    tie: first !== undefined && second !== undefined && rankOf(first) === rankOf(second),
  };
}

function fallBack(
  index: ConceptIndex,
  concept: Concept,
  run: Run,
  tried: readonly ConceptIndex[],
): Translation | undefined {
  const group = index.groups.find((one) => one.unmapped && covers(one, concept));
  if (!group?.unmapped) return undefined;
  const { unmapped, target: system } = group;
  if (unmapped.mode === 'other-map') {
    const other = run.site.map.conceptMap(unmapped.url);
    if (other === index || tried.includes(other)) return undefined;
    return lookUp(other, concept) ?? fallBack(other, concept, run, [...tried, index]);
  }
  const { code, display } = unmapped.mode === 'fixed' ? unmapped : { code: concept.code, display: undefined };
  return { concepts: [{ system, code, display }], tie: false };
}

/** The first code that the map lists with a target; failing that, what it says of the codes that it does not list. */
function translateAny(index: ConceptIndex, concepts: readonly Concept[], run: Run): Translation | undefined {
  const unlisted: Concept[] = [];
  for (const concept of concepts) {
    const translation = lookUp(index, concept);
    if (translation?.concepts.length) return translation;
    if (!translation) unlisted.push(concept);
  }
  return unlisted.map((concept) => fallBack(index, concept, run, [])).find((found) => found?.concepts.length);
}

function followLink(concepts: readonly Concept[], { liveMap }: Run): Translation {
  if (liveMap?.url !== patientLinksUrl) {
    throw failure(
      'failed',
      `The concept map ${patientLinksUrl} holds a caller's patient links, so it works only on the server.`,
    );
  }
  return { concepts: concepts.flatMap(({ code }) => liveMap.translate(code) ?? []).slice(0, 1), tie: false };
}

export const translate = transform({
  summary: 'A code through a concept map, as code, system, display, Coding (the default) or CodeableConcept.',
  parameters: [node('source'), mapReference('map'), optional(text('output'))],
  apply([source, reference, kind = 'Coding'], run) {
    if (reference === oidMapUrl) {
      const oid = conceptsIn(source, run)[0]?.code.replace(/^urn:oid:/, '');
      return primitive(run, 'uri', oid && (uriOfOid(oid) ?? `urn:oid:${oid}`));
    }
    // Other engines give a Coding for any other word, and published maps write 'coding'.
    const output = translateOutputs.get(kind) ?? codingOf;
    const index = reference === patientLinksUrl ? undefined : run.site.map.conceptMap(reference);
    const concepts = conceptsIn(source, run);
    if (concepts.length === 0) {
      if (!source.type.primitive)
        run.warn(`This ${source.type.name} has no code to translate, so nothing was written.`, source);
      return undefined;
    }
    const translation = index ? translateAny(index, concepts, run) : followLink(concepts, run);
    const best = translation?.concepts[0];
    const show = (): string =>
      concepts.map(({ system, code }) => quoted(system ? `${system}|${code}` : code)).join(' or ');
    if (!translation || !best) {
      run.warn(`The concept map ${reference} has no translation for ${show()}, so nothing was written.`, source);
      return undefined;
    }
    if (translation.tie && kind !== 'CodeableConcept') {
      run.warn(
        `The concept map ${reference} has several equal translations for ${show()}. The first, ${quoted(best.code)}, was taken.`,
        source,
      );
    }
    const result = output(run, best, translation.concepts);
    if (!result)
      run.warn(`The translation of ${show()} in ${reference} has no ${kind}, so nothing was written.`, source);
    return result;
  },
});
