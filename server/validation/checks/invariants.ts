import { childNamed, childrenNamed, childText, forEachChild, Node } from '../../model/node.js';
import { errata } from '../errata.js';
import { evaluate } from '../expressions.js';
import { isUnknown, type Invariant } from '../plan/plan.js';
import { distinctBy, type Check, type CheckCompiler } from '../run.js';

/** Core invariants that run on nearly every node, or whose published expression takes quadratic time. */
const builtIn: ReadonlyMap<string, (node: Node) => boolean> = new Map([
  ['ele-1', hasContent],
  ['ext-1', (node) => (childNamed(node, 'extension') === undefined) !== (childNamed(node, 'value') === undefined)],
  ['dom-3', containedAreReferredTo],
]);

const elementInvariant: Invariant = {
  key: 'ele-1',
  severity: 'error',
  human: 'An element must have a value or children',
  expression: undefined,
  core: true,
};

function hasContent({ value, children, type }: Node): boolean {
  if (value !== undefined) return true;
  const idIndex = type.element('id')?.index;
  const holdsItems = (slot: Node | Node[] | undefined): boolean => slot instanceof Node || Boolean(slot?.length);
  return children?.some((slot, index) => index !== idIndex && holdsItems(slot)) ?? false;
}

function containedAreReferredTo(resource: Node): boolean {
  const contained = childrenNamed(resource, 'contained');
  if (contained.length === 0) return true;
  const all = localReferences(resource);
  return contained.every((one) => all.has(`#${childText(one, 'id')}`) || localReferences(one).has('#'));
}

function localReferences(node: Node, found = new Set<string>()): Set<string> {
  forEachChild(node, (child, { name }) => {
    if (child.value?.startsWith('#') && (name === 'reference' || child.type.isA('uri'))) found.add(child.value);
    // Narrative may show a contained Binary.
    if (name === 'div')
      for (const [, link = ''] of child.value?.matchAll(/(?:src|href)=["'](#[^"']+)/g) ?? []) found.add(link);
    localReferences(child, found);
  });
  return found;
}

export const invariants: CheckCompiler = ({ plans, type }) => {
  const stated = plans.flatMap((plan) => plan.invariants).filter(({ key }) => key !== elementInvariant.key);
  const all = type.kind === 'primitive' || type.kind === 'complex' ? [elementInvariant, ...stated] : stated;
  // A profile may hold a core invariant in the words of another edition. The type's own comes first, and wins.
  const coreKeys = new Set(all.filter(({ core }) => core).map(({ key }) => key));
  return distinctBy(all, ({ key, expression }) => (coreKeys.has(key) ? key : `${key} ${expression}`)).map(
    invariantCheck,
  );
};

function invariantCheck({ key, severity, human, core, expression: stated }: Invariant): Check {
  const message = `${key}: ${human}${/[.!?]$/.test(human) ? '' : '.'}`;
  const fail: Check = (node, run) => run.report({ severity, code: 'invariant', message, node });
  const holds = core ? builtIn.get(key) : undefined;
  if (holds) return (node, run) => holds(node) || fail(node, run);
  if (stated === undefined) return (node, run) => run.unchecked(node, `the invariant ${key} has no expression`);
  const expression = errata.expressions.get(stated) ?? stated;
  return (node, run) => {
    if (run.isTrial && severity === 'warning') return;
    const result = evaluate(expression, node, run);
    if (isUnknown(result)) run.unchecked(node, `the invariant ${key}, since ${result.unknown}`);
    else if (result.some(({ value, type }) => value === 'false' && type.primitive === 'boolean')) fail(node, run);
    // Many core invariants are written to give nothing where they do not apply.
    else if (result.length === 0 && !core) run.unchecked(node, `the invariant ${key} gives neither true nor false`);
  };
}
