import type { Parameter, Target } from '../../language/structure-map.js';
import { counted } from '../../model/counted.js';
import { didYouMean } from '../../model/suggestion.js';
import { quoted, validText } from '../primitive-text.js';
import { transforms } from '../transforms/index.js';
import { argumentCounts, signature, type TransformParameter } from '../transforms/transform.js';
import { oidMapUrl, patientLinksUrl, translateOutputs } from '../transforms/translate.js';
import { outsideBinding } from './bindings.js';
import { caution, error, readableKinds, report, requireBinding, resolve, type Context } from './context.js';
import { checkExpression, coreShape } from './expression.js';
import { requireType } from './names.js';
import { anything, describeTypes, isKnown, nothing, type Shape } from './shape.js';

/** What a target writes. */
export interface Value {
  readonly shape: Shape;
  /** Whether it starts empty, for other rules to fill. With no types, the element decides its type. */
  readonly empty?: boolean;
  /** The codes that it may hold, where the map spells them out. */
  readonly codings?: readonly { readonly system?: string; readonly code: string }[];
  /** Whether those codes are the targets of a concept map. */
  readonly translated?: boolean;
}

/** A call whose count of arguments is right. */
interface Call {
  readonly target: Target;
  readonly given: readonly Shape[];
  readonly context: Context;
}

const untypedEmpty: Value = { shape: nothing, empty: true };

/** The transforms whose arguments decide what they give. */
const results: Readonly<Record<string, (call: Call) => Value>> = {
  copy: ({ given }) => ({ shape: given[0] ?? nothing }),
  evaluate: ({ given }) => ({ shape: given.at(-1) ?? nothing }),
  create,
  cast,
  translate,
  c: (call) => coded(call, 'Coding'),
  cc: (call) => coded(call, 'CodeableConcept'),
  cp({ target, given: [system, value], context }) {
    const shape = coreShape(context, 'ContactPoint');
    const [owner] = shape.types;
    const element = owner?.element('system');
    const finding = owner && element && system && value && outsideBinding(context, owner, element, { shape: system });
    if (finding) report(context, { part: target.parameters[0] ?? target }, finding);
    return { shape };
  },
  append({ target, given, context }) {
    const message = 'append() joins its arguments, but has only one. It adds nothing to what the element holds.';
    if (given.length === 1) report(context, { part: target, field: 'transform' }, caution('invalid', message));
    return { shape: coreShape(context, 'string') };
  },
  dateOp({ target, context }) {
    const message = 'dateOp() has never been defined. Use toDateTime() and its like, or date arithmetic in FHIRPath.';
    report(context, { part: target, field: 'transform' }, error('not-supported', message));
    return { shape: nothing };
  },
};

export function checkParameter(parameter: Parameter, context: Context, focus?: Shape): Shape {
  if (parameter.kind === 'literal') return { ...coreShape(context, parameter.type), literal: parameter.value };
  if (parameter.kind === 'expression')
    return checkExpression(context, { part: parameter, field: 'text' }, parameter.text, focus);
  const { name } = parameter;
  const advice = /^(?:true|false)$/i.test(name) ? ` Write ${name.toLowerCase()}.` : ' A text goes between quotes.';
  return requireBinding(context, { part: parameter }, name, readableKinds(context), advice)?.shape ?? nothing;
}

export function checkValue(target: Target, context: Context): Value {
  const { transform: name, parameters } = target;
  if (name === undefined) return untypedEmpty;
  const given: Shape[] = [];
  for (const parameter of parameters)
    given.push(checkParameter(parameter, context, name === 'evaluate' ? given[0] : undefined));
  const at = { part: target, field: 'transform' };
  const transform = transforms.get(name);
  if (!transform) {
    const hint = didYouMean(name, transforms.keys()) || ' FHIRPath goes between parentheses.';
    report(context, at, error('not-found', `There is no transform "${name}".${hint}`));
    return { shape: nothing };
  }
  const { min, max } = argumentCounts(transform);
  if (name !== 'dateOp' && (given.length < min || given.length > max)) {
    report(
      context,
      at,
      error('invalid', `${signature(name, transform)} cannot take ${counted(given.length, 'argument')}.`),
    );
    return { shape: nothing };
  }
  // An optional parameter may come first, as in cp([system,] value).
  const skipped = transform.parameters.at(-1)?.optional ? 0 : transform.parameters.length - given.length;
  parameters.forEach((part, index) => {
    const parameter = transform.parameters[skipped + index] ?? transform.parameters.at(-1);
    if (parameter) checkArgument(name, parameter, given[index] ?? nothing, part, context);
  });
  return (
    results[name]?.({ target, given, context }) ?? {
      shape: transform.returns ? coreShape(context, transform.returns) : anything,
    }
  );
}

function checkArgument(
  callee: string,
  { name, kind }: TransformParameter,
  shape: Shape,
  part: Parameter,
  context: Context,
): void {
  if (!isKnown(shape)) return;
  const { types, literal } = shape;
  const wrong = (wanted: string, found = describeTypes(types)): string =>
    `${callee}() needs ${wanted} here, but is given ${found}.`;
  if (kind === 'count' && literal !== undefined && !/^\d+$/.test(literal)) {
    report(context, { part }, error('value', wrong('a whole number', quoted(literal))));
  } else if (callee === 'qty' && name === 'value' && literal !== undefined && !/\d/.test(literal)) {
    report(context, { part }, error('value', wrong('a number', quoted(literal))));
  } else if (name === 'format' && /^to/.test(callee) && /YY|DD/.test(literal ?? '')) {
    report(context, { part }, error('value', 'A format has yyyy for the year and dd for the day, in lower case.'));
  } else if (name === 'format' && /^to/.test(callee) && mixesMonthAndMinute(literal ?? '')) {
    report(context, { part }, error('value', 'A format has MM for the month and mm for the minute.'));
  } else if (name === 'resource' && types.every((type) => type.kind !== 'resource' && type.kind !== 'logical')) {
    report(context, { part }, error('value', wrong('a resource')));
  } else if (
    kind === 'text' &&
    types.every((type) => !type.primitive && !type.element('value') && !type.facts.abstract)
  ) {
    report(context, { part }, caution('value', `${wrong('text')} Pass one of its elements.`));
  }
}

function mixesMonthAndMinute(format: string): boolean {
  return /[Hh]:MM/.test(format) || (!format.includes('M') && /[yd][-./]?mm/.test(format));
}

function create({ target, given: [name], context }: Call): Value {
  if (!name) return untypedEmpty;
  if (name.literal === undefined) return { shape: anything, empty: true };
  const type = requireType(context, { part: target.parameters[0] ?? target }, name.literal, 'target');
  if (type?.kind === 'resource' && type.facts.abstract) {
    const message = `${type.name} is abstract. Create a resource of a type such as Patient.`;
    report(context, { part: target.parameters[0] ?? target }, error('value', message));
  }
  return type ? { shape: { types: [type], exact: true }, empty: true } : { shape: nothing };
}

function cast({ target, given: [source, name], context }: Call): Value {
  if (!name && source?.literal !== undefined && context.map.core('target').find(source.literal)?.primitive) {
    const message = `cast() takes its source first, and the type "${source.literal}" second.`;
    report(context, { part: target, field: 'transform' }, error('invalid', message));
  }
  if (name?.literal === undefined) return { shape: anything };
  const at = { part: target.parameters[1] ?? target };
  const type = context.map.core('target').find(name.literal) ?? requireType(context, at, name.literal, 'target');
  if (type && !type.primitive)
    report(context, at, error('value', `cast() needs a primitive type, and "${name.literal}" is none.`));
  if (!type?.primitive) return { shape: nothing };
  const literal = source?.literal === undefined ? undefined : validText(source.literal, type);
  if (source?.literal !== undefined && literal === undefined) {
    report(
      context,
      { part: target.parameters[0] ?? target },
      error('value', `${quoted(source.literal)} is no valid ${type.name}.`),
    );
  }
  return { shape: { types: [type], exact: true, literal } };
}

function translate({ target, given: [, reference, output], context }: Call): Value {
  const url = reference?.literal;
  if (url === oidMapUrl) return { shape: coreShape(context, 'uri') };
  const [, mapPart = target, outputPart = target] = target.parameters;
  const index =
    url === undefined || url === patientLinksUrl
      ? undefined
      : resolve(context, { part: mapPart }, url, () => context.map.conceptMap(url));
  const kind = output ? output.literal : 'Coding';
  if (kind === undefined) return { shape: anything };
  if (!translateOutputs.has(kind)) {
    const known = [...translateOutputs.keys()];
    const message = `translate() knows ${known.join(', ')}, and gives a Coding for "${kind}".${didYouMean(kind, known)}`;
    report(context, { part: outputPart }, caution('value', message));
  }
  if (kind === 'system' || kind === 'display')
    return { shape: coreShape(context, kind === 'system' ? 'uri' : 'string') };
  const codings = index?.elements.flatMap(({ group, targets }) =>
    targets
      .filter(({ relationship }) => relationship !== 'not-related-to')
      .map(({ code }) => ({ system: group.target, code })),
  );
  return { shape: coreShape(context, translateOutputs.has(kind) ? kind : 'Coding'), codings, translated: true };
}

function coded({ target, given: [system, code], context }: Call, type: string): Value {
  const isUri = /^[a-z][a-z\d+.-]*:\S+$/i.test(system?.literal ?? '');
  if (system?.literal !== undefined && isUri === !code) {
    const problem = code
      ? 'is no URI, and so no code system'
      : 'has no code after it, and so becomes the text of the concept';
    report(
      context,
      { part: target.parameters[0] ?? target },
      caution('value', `${quoted(system.literal)} ${problem}.`),
    );
  }
  const isSpeltOut = system?.literal !== undefined && !system.literal.includes('/ValueSet/');
  const codings = isSpeltOut && code?.literal !== undefined ? [{ system: system.literal, code: code.literal }] : [];
  return { shape: coreShape(context, type), codings };
}
