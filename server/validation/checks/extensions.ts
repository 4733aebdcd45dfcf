import { quoted } from '../../engine/primitive-text.js';
import { childrenNamed, childText, itemsOf, type Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import { didYouMean } from '../../model/suggestion.js';
import { furtherContexts } from '../errata.js';
import { evaluate, resourceOf } from '../expressions.js';
import type { Checklist } from '../plan/checklist.js';
import { isUnknown, type Profile, type Unknown } from '../plan/plan.js';
import { type Run } from '../run.js';

/** Adds an extension's definition, and checks that the extension may stand where it does. */
export function withExtension(extension: Node, checklist: Checklist, run: Run): Checklist {
  const url = childText(extension, 'url');
  const host = extension.parent;
  if (!url || extension.type.kind !== 'complex') return checklist;
  if (!url.includes(':')) {
    if (host) checkPart(extension, url, host, run);
    return checklist;
  }
  const definition = run.rules.profile(url, 'extension');
  if (isUnknown(definition)) {
    run.unchecked(extension, definition.unknown);
    return checklist;
  }
  if (definition.root.path !== 'Extension') {
    run.error(extension, 'extension', `${url} is a definition of ${definition.root.path}, not of an extension.`);
    return checklist;
  }
  if (host) {
    checkModifier(extension, definition, host, run);
    checkContext(extension, definition, host, run);
  }
  return checklist.with(definition.root);
}

/** A URL that is not absolute names a part of the extension around it. */
function checkPart(part: Node, name: string, host: Node, run: Run): void {
  if (host.type.name !== 'Extension') {
    run.error(part, 'extension', `The URL of an extension must be absolute, but is ${quoted(name)}.`);
    return;
  }
  const definition = run.rules.profile(childText(host, 'url') ?? '');
  if (isUnknown(definition)) return;
  const slices = definition.root.children.get('extension')?.slices ?? [];
  const names = slices.map((slice) => String(slice.children.get('url')?.value?.json ?? slice.sliceName));
  if (names.includes(name)) return;
  run.error(part, 'extension', `${definition.url} has no part ${quoted(name)}.${didYouMean(name, names)}`);
}

function checkModifier(extension: Node, { url, root }: Profile, host: Node, run: Run): void {
  if (childrenNamed(host, 'modifierExtension').includes(extension) === root.isModifier) return;
  const rule = root.isModifier
    ? 'is a modifier, so it belongs in modifierExtension'
    : 'is not a modifier, so it belongs in extension';
  run.error(extension, 'extension', `${url} ${rule}.`);
}

function checkContext(extension: Node, definition: Profile, host: Node, run: Run): void {
  const { url, contexts, contextInvariants } = definition;
  const answers = contexts.map(({ type, expression }) => isContext(host, type, expression, run));
  const allowed =
    contexts.length === 0 || answers.includes(true) || furtherContexts.get(url)?.some((path) => isAt(host, path));
  if (!allowed) {
    const gap = answers.find(isUnknown);
    const places = contexts.map(({ expression }) => expression).join(', ');
    if (gap) run.unchecked(extension, `the context of ${url}, since ${gap.unknown}`);
    else run.error(extension, 'extension', `${url} is not allowed on ${host.type.path}. It may be on ${places}.`);
  }
  for (const expression of contextInvariants) {
    const result = evaluate(expression, host, run, extension);
    if (isUnknown(result)) run.unchecked(extension, `the context of ${url}, since ${result.unknown}`);
    else if (result[0]?.value === 'false')
      run.error(extension, 'extension', `${url} is allowed only where ${expression}.`);
  }
}

function isContext(host: Node, type: string, expression: string, run: Run): boolean | Unknown {
  if (type === 'extension') return host.type.name === 'Extension' && childText(host, 'url') === expression;
  if (type !== 'fhirpath') return isAt(host, expression.slice(expression.indexOf('#') + 1).replace(/:[^.]*/g, ''));
  const places = evaluate(expression, resourceOf(host), run);
  return isUnknown(places) ? places : places.includes(host);
}

/** Whether a node is what a path such as `HumanName.family` or `Patient.name.family` names. */
function isAt(node: Node, path: string): boolean {
  const { type, parent } = node;
  const dot = path.lastIndexOf('.');
  if (dot < 0) return isOfType(type, path);
  if (type.path === path) return true;
  if (!parent) return false;
  const name = path.slice(dot + 1).replace('[x]', '');
  const element = parent.type.element(name) ?? parent.type.choice(name)?.element;
  return (
    element !== undefined &&
    itemsOf(parent.children?.[element.index]).includes(node) &&
    isAt(parent, path.slice(0, dot))
  );
}

function isOfType(type: Type, name: string): boolean {
  // Published extensions say Element for "anywhere", resources included.
  if (name === 'Element' || name === '*' || type.isA(name)) return true;
  const isInterface = name === 'CanonicalResource' || name === 'MetadataResource';
  return isInterface && type.kind === 'resource' && ['url', 'status', 'publisher'].every((one) => type.element(one));
}
