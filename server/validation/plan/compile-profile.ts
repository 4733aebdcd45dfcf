import { failure } from '../../model/issue.js';
import { extensionValue, objectOf, objectsOf, textOf, textsOf, type JsonObject } from '../../model/json.js';
import { coreUrl, lastSegment } from '../../model/type-outline.js';
import type { Invariant, Plan, Profile, RequiredValue, Slicing, StatedValue, TypeRule } from './plan.js';

/** Turns the flat list of a snapshot into a tree. Order and paths decide, since ids are optional. */
export function compileProfile(definition: JsonObject): Profile {
  const url = textOf(definition.url) ?? '';
  const [first = {}, ...elements] = objectsOf(objectOf(definition.snapshot)?.element);
  const root = compileElement(first, url);
  const latest = new Map([[root.path, root]]);
  for (const element of elements) {
    const plan = compileElement(element, url);
    const dot = plan.path.lastIndexOf('.');
    const parent = latest.get(plan.path.slice(0, dot));
    if (parent) attach(parent, plan.path.slice(dot + 1).replace('[x]', ''), plan);
    latest.set(plan.path, plan);
  }
  return {
    url,
    name: textOf(definition.name) ?? lastSegment(url),
    root,
    contexts: objectsOf(definition.context).map(({ type, expression }) => ({
      type: textOf(type) ?? 'element',
      expression: textOf(expression) ?? '',
    })),
    contextInvariants: textsOf(definition.contextInvariant),
  };
}

function attach(parent: Plan, name: string, plan: Plan): void {
  const { sliceName, path, url } = plan;
  const implied = impliedSlicing(path);
  if (sliceName !== undefined && implied && !parent.children.has(name)) {
    parent.children.set(name, compileElement({ path }, url));
  }
  const whole = parent.children.get(name);
  if (!whole || sliceName === undefined) {
    parent.children.set(name, plan);
    return;
  }
  whole.slicing ??= implied;
  const owner = resliced(whole, sliceName);
  owner.slicing ??= whole.slicing && { ...whole.slicing, ordered: false, rules: 'open' };
  owner.slices.push(plan);
}

/** The slice that `a/b` divides further, or the whole element for a plain name. */
function resliced(whole: Plan, sliceName: string): Plan {
  const owner = whole.slices.find((slice) => sliceName.startsWith(`${slice.sliceName}/`));
  return owner ? resliced(owner, sliceName) : whole;
}

function impliedSlicing(path: string): Slicing | undefined {
  const by = (type: string, at: string): Slicing => ({
    discriminators: [{ type, path: at }],
    ordered: false,
    rules: 'open',
  });
  if (path.endsWith('[x]')) return by('type', '$this');
  return /\.(extension|modifierExtension)$/.test(path) ? by('value', 'url') : undefined;
}

function compileElement(element: JsonObject, url: string): Plan {
  const binding = objectOf(element.binding);
  const types = objectsOf(element.type);
  const regexUrl = `${coreUrl}regex`;
  return {
    url,
    path: textOf(element.path) ?? '',
    sliceName: textOf(element.sliceName),
    short: textOf(element.short),
    min: countIn(element, 'min') ?? 0,
    max: element.max === '*' ? Infinity : (countIn(element, 'max') ?? Infinity),
    isModifier: element.isModifier === true,
    types: types.flatMap(compileType),
    contentReference: textOf(element.contentReference),
    value: requiredValue(element),
    minValue: statedValue(element, 'minValue'),
    maxValue: statedValue(element, 'maxValue'),
    maxLength: countIn(element, 'maxLength'),
    // On the `value` of a primitive, a type's expression only repeats the format of the primitive itself.
    regex: textOf(
      extensionValue(element, regexUrl) ?? (isSystemType(types[0]) ? undefined : extensionValue(types[0], regexUrl)),
    ),
    mustHaveValue: element.mustHaveValue === true,
    requiredValueSet: binding?.strength === 'required' ? textOf(binding.valueSet) : undefined,
    invariants: objectsOf(element.constraint).flatMap((constraint) => compileInvariant(constraint, url)),
    slicing: compileSlicing(objectOf(element.slicing)),
    slices: [],
    children: new Map(),
  };
}

function countIn(element: JsonObject, key: string): number | undefined {
  const value = element[key];
  if (value === undefined) return undefined;
  if ((typeof value === 'number' || typeof value === 'string') && /^\d+$/.test(String(value))) return Number(value);
  throw failure('failed', `The ${key} of ${textOf(element.path)} is not a whole number.`);
}

function isSystemType(type: JsonObject | undefined): boolean {
  return textOf(type?.code)?.startsWith('http://hl7.org/fhirpath/') ?? false;
}

function compileType(type: JsonObject): TypeRule[] {
  const code = textOf(type.code);
  if (code === undefined || isSystemType(type)) return [];
  return [{ code, profiles: textsOf(type.profile), targetProfiles: textsOf(type.targetProfile) }];
}

function statedValue(element: JsonObject, prefix: string): StatedValue | undefined {
  const key = Object.keys(element).find((name) => name.startsWith(prefix));
  const json = key === undefined ? undefined : element[key];
  return key === undefined || json === undefined ? undefined : { type: key.slice(prefix.length), json };
}

function requiredValue(element: JsonObject): RequiredValue | undefined {
  const fixed = statedValue(element, 'fixed');
  const stated = fixed ?? statedValue(element, 'pattern');
  return stated && { ...stated, exact: fixed !== undefined };
}

function compileInvariant(constraint: JsonObject, url: string): Invariant[] {
  const severity = constraint.severity === 'warning' ? 'warning' : 'error';
  const key = textOf(constraint.key) ?? '';
  // Advice such as "a resource should have narrative" would bury the findings. Snapshots often lose its marker.
  const isAdvice = key === 'dom-6' || extensionValue(constraint, `${coreUrl}elementdefinition-bestpractice`) === true;
  if (severity === 'warning' && isAdvice) return [];
  const expression = textOf(constraint.expression);
  const core = (textOf(constraint.source) ?? url).startsWith(coreUrl);
  return [{ key, severity, human: textOf(constraint.human) ?? expression ?? '', expression, core }];
}

function compileSlicing(slicing: JsonObject | undefined): Slicing | undefined {
  if (!slicing) return undefined;
  return {
    discriminators: objectsOf(slicing.discriminator).map(({ type, path }) => ({
      type: textOf(type) ?? 'value',
      path: textOf(path) ?? '$this',
    })),
    ordered: slicing.ordered === true,
    rules: textOf(slicing.rules) ?? 'open',
  };
}
