import { uriOfOid } from '../../catalog/oid.js';
import { terminologyOf } from '../../catalog/terminology.js';
import { splitCanonical } from '../../catalog/version.js';
import { quoted } from '../../engine/primitive-text.js';
import { childNamed, childrenNamed, childText, type Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import { didYouMean } from '../../model/suggestion.js';
import { furtherCodes } from '../errata.js';
import { isUnknown, type Unknown } from '../plan/plan.js';
import type { Rulebook } from '../plan/rulebook.js';
import { distinctBy, type CheckCompiler } from '../run.js';

interface Code {
  /** Absent where the binding implies it, and empty where the data should have given it. */
  readonly system?: string;
  readonly code: string;
}

/** The codes of a node, or nothing if it holds nothing that a binding speaks of. */
type CodeReader = (node: Node) => readonly Code[] | undefined;

const ofPrimitive: CodeReader = ({ value }) => (value ? [{ code: value }] : undefined);

function ofCoding(node: Node): Code[] {
  const code = childText(node, 'code');
  return code === undefined ? [] : [{ system: childText(node, 'system') ?? '', code }];
}

const ofConcept: CodeReader = (node) => childrenNamed(node, 'coding').flatMap(ofCoding);

const codeReaders: Readonly<Record<string, CodeReader>> = {
  string: ofPrimitive,
  uri: ofPrimitive,
  Coding: ofCoding,
  Quantity: ofCoding,
  CodeableConcept: ofConcept,
  CodeableReference(node) {
    const concept = childNamed(node, 'concept');
    return concept && ofConcept(concept);
  },
  // CDA's coded types, which may have a nullFlavor in place of a code.
  CD(node) {
    const [code, oid] = [childText(node, 'code'), childText(node, 'codeSystem')];
    return code === undefined ? undefined : [{ system: oid && (uriOfOid(oid) ?? `urn:oid:${oid}`), code }];
  },
};

function codeReaderOf(type: Type): CodeReader | undefined {
  return Object.entries(codeReaders).find(([name]) => type.isA(name))?.[1];
}

function hasMember(valueSet: string, codes: readonly Code[], { catalog }: Rulebook): boolean | Unknown {
  const terminology = terminologyOf(catalog);
  const answers = codes.map((code) => code.system !== '' && terminology.memberOf(valueSet, code));
  if (answers.includes(true)) return true;
  const sentence = answers.find(isUnknown)?.unknown;
  return (
    sentence !== undefined && {
      unknown: sentence.replace(/\.$/, '').replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase()),
    }
  );
}

export function isInValueSet(node: Node, valueSet: string, rules: Rulebook): boolean | Unknown {
  return hasMember(valueSet, codeReaderOf(node.type)?.(node) ?? [], rules);
}

export const bindings: CheckCompiler = ({ plans, type, rules }) => {
  const valueSets = plans.flatMap(({ requiredValueSet }) => requiredValueSet ?? []);
  const codesOf = valueSets.length > 0 ? codeReaderOf(type) : undefined;
  if (!codesOf) return [];
  const further = plans.flatMap(({ path }) => furtherCodes.get(path) ?? []);
  return distinctBy(valueSets, (canonical) => splitCanonical(canonical).url).map((valueSet) => (node, run) => {
    const codes = codesOf(node);
    const answer = !codes || further.includes(node.value ?? '') || hasMember(valueSet, codes, rules);
    if (isUnknown(answer)) run.unchecked(node, `the binding to ${valueSet}, since ${answer.unknown}`);
    else if (!answer) run.error(node, 'code-invalid', describeMiss(codes ?? [], valueSet, rules));
  });
};

function describeMiss(codes: readonly Code[], valueSet: string, { catalog }: Rulebook): string {
  const [first] = codes;
  if (!first) return `A code from the value set ${valueSet} is required.`;
  const shown = codes.map(({ system, code }) =>
    system === undefined ? quoted(code) : `${quoted(code)} of ${system || 'no system'}`,
  );
  const known = (terminologyOf(catalog).codes(valueSet) ?? []).map(({ code }) => code);
  const advice = known.length > 0 && known.length <= 8 ? ` It has ${known.join(', ')}.` : didYouMean(first.code, known);
  return `The required value set ${valueSet} does not have ${shown.join(' or ')}.${advice}`;
}
