import { releaseFacts } from '../model/release.js';
import { didYouMean } from '../model/suggestion.js';
import { coreUrl } from '../model/type-outline.js';
import { fault, type Context, type Evaluate, type Local } from './context.js';
import { firstOf } from './items.js';
import { ucumUrl } from './values/quantity.js';

const codeSystems = new Map([
  ['ucum', ucumUrl],
  ['sct', 'http://snomed.info/sct'],
  ['loinc', 'http://loinc.org'],
]);

const environmentNames = ['context', 'resource', 'rootResource', 'fhirRelease', ...codeSystems.keys()];

/** Whether every expression has a `%` variable of this name. */
export function isEnvironmentVariable(name: string): boolean {
  return environmentNames.includes(name) || /^(vs|ext)-/.test(name);
}

export function readLocal(local: Local, context: Context): Evaluate {
  const slot = context.slotOf(local);
  return (_focus, _frame, locals) => locals[slot];
}

/** A variable of the expression itself, or of its scope. */
export function findVariable(name: string, context: Context): Evaluate | undefined {
  const defined = context.defined.findLast((variable) => variable.name === name);
  if (defined) return readLocal(defined.value, context);
  const read = context.scope.variable(name);
  return read && ((_focus, frame) => read(frame));
}

function environmentVariable(name: string, context: Context): Evaluate | undefined {
  if (name === 'context') return readLocal(context.start, context);
  if (name === 'resource' || name === 'rootResource') return (_focus, frame) => frame.session.root;
  let text = codeSystems.get(name);
  if (name === 'fhirRelease') text = releaseFacts[context.scope.release].name;
  if (name.startsWith('vs-')) text = `http://hl7.org/fhir/ValueSet/${name.slice(3)}`;
  if (name.startsWith('ext-')) text = coreUrl + name.slice(4);
  const constant = context.values.string(text);
  return constant && (() => constant);
}

export function compileVariable(name: string, context: Context): Evaluate {
  const known = findVariable(name, context) ?? environmentVariable(name, context);
  if (known) return known;
  const names = context.defined.map((variable) => variable.name);
  const unknown = (): undefined => {
    if (context.scope.inMap) return undefined;
    const hint = didYouMean(name, [...environmentNames, ...names.filter((one) => typeof one === 'string')]);
    throw fault(context, `There is no variable %${name}.${hint}`);
  };
  const computed = context.defined.flatMap(({ name: key, value }) =>
    typeof key === 'string' ? [] : [{ key: context.slotOf(key), value: context.slotOf(value) }],
  );
  if (computed.length === 0) unknown();
  return (_focus, _frame, locals) => {
    const found = computed.findLast(({ key }) => firstOf(locals[key])?.value === name);
    return found ? locals[found.value] : unknown();
  };
}
