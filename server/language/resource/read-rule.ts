import { coreTypes } from '../../model/core-types.js';
import { ExactNumber, objectOf, textOf, type JsonObject, type JsonValue } from '../../model/json.js';
import { joinSteps } from '../element-path.js';
import { literalIn, literalText, type Literal } from '../literal-text.js';
import { automaticName, isDefaultGroupCall, unnamedBatch } from '../rule-forms.js';
import {
  sourceListModes,
  type Dependent,
  type Parameter,
  type Rule,
  type Source,
  type Target,
} from '../structure-map.js';
import { choiceSuffix, extensionUrls, takeExtensions } from './extensions.js';
import type { Fields } from './fields.js';
import { gather } from './plain-rules.js';
import { argumentText } from './write-rule.js';

const literalTypes = ['string', 'boolean', 'integer', 'decimal', 'date', 'dateTime', 'time'] as const;
const targetListModes = ['first', 'last', 'share', 'single', 'collate'] as const;

export function readRule(fields: Fields): Rule {
  const sources = fields.children('source').map(readSource);
  if (sources.length === 0) throw fields.error('source', 'is required.');
  const rule = gather({
    name: fields.text('name') ?? '',
    autoNamed: false,
    sources,
    targets: fields.children('target').map(readTarget),
    dependents: fields
      .children('dependent')
      .map(readDependent)
      .filter((dependent) => !isDefaultGroupCall(dependent)),
    rules: fields.children('rule').map(readRule),
    documentation: fields.text('documentation'),
    extra: fields.extra(),
  });
  const automatic = automaticName(rule.sources);
  const name = rule.name || automatic;
  return { ...rule, name, autoNamed: name === automatic || name === unnamedBatch + automatic };
}

function readSource(fields: Fields): Source {
  const expression = textOf(takeExtensions(fields.json, extensionUrls.sourceExpression)[0]?.valueString);
  const context = fields.required('context');
  const element = readElement(fields);
  const min = fields.take('min');
  if (min !== undefined && !(Number.isInteger(min) && Number(min) >= 0))
    throw fields.error('min', 'must be a whole number.');
  const max = fields.text('max');
  if (max !== undefined && !/^(?:\*|\d+)$/.test(max)) throw fields.error('max', 'must be a whole number or "*".');
  return {
    context: expression === undefined ? context : '@expression',
    element: expression ?? element,
    type: fields.text('type'),
    min: min === undefined ? undefined : Number(min),
    max,
    ...readDefault(fields),
    listMode: readListMode(fields),
    variable: fields.text('variable'),
    condition: fields.text('condition'),
    check: fields.text('check'),
    logMessage: fields.text('logMessage'),
    // No engine has ever heeded the ballots' `required`.
    extra: readExtra(fields, 'required'),
  };
}

/** The ballots have one list of modes for both sides, and its `share` means nothing in a source. */
function readListMode(fields: Fields): Source['listMode'] {
  const isBallot = fields.json.required !== undefined;
  return isBallot && fields.text('listMode') === 'share' ? undefined : fields.code('listMode', sourceListModes);
}

function readElement(fields: Fields): string | undefined {
  const element = fields.text('element');
  const isOneName = takeExtensions(fields.json, extensionUrls.wholeName).length > 0;
  return element !== undefined && isOneName ? joinSteps([element]) : element;
}

function readExtra(fields: Fields, ...kept: string[]): JsonObject | undefined {
  if (fields.json.contextType === 'variable') fields.take('contextType');
  return fields.extra('contextType', ...kept);
}

function readDefault(fields: Fields): Pick<Source, 'defaultValue' | 'typedDefault'> {
  const [expression] = takeExtensions(fields.json, extensionUrls.defaultExpression);
  const [typed] = takeExtensions(fields.json, extensionUrls.typedDefault);
  const defaultValue = fields.text('defaultValue') ?? textOf(expression?.valueString);
  const suffix = choiceSuffix(typed, 'value') ?? choiceSuffix(fields.json, 'defaultValue');
  const json = suffix && (typed?.[`value${suffix}`] ?? fields.take(`defaultValue${suffix}`));
  if (!suffix || json === undefined) return { defaultValue };
  const primitiveName = suffix.charAt(0).toLowerCase() + suffix.slice(1);
  const kind = coreTypes('4.0').find(primitiveName)?.primitive;
  if (!kind || kind === 'long') return { defaultValue, typedDefault: { type: suffix, json } };
  const text = literalText(toLiteral(fields, `defaultValue${suffix}`, kind, json));
  return {
    defaultValue: text,
    ...(literalIn(text)?.type !== primitiveName && { typedDefault: { type: primitiveName, json } }),
  };
}

function readTarget(fields: Fields): Target {
  const named = textOf(takeExtensions(fields.json, extensionUrls.transform)[0]?.valueCode);
  const code = fields.text('transform');
  const transform = code === 'dateOp' ? (named ?? code) : code;
  const parameters = fields.children('parameter').map(readParameter);
  const last = parameters.at(-1);
  if (last && transform === 'evaluate')
    parameters.splice(-1, 1, { kind: 'expression', text: argumentText(last), extra: last.extra });
  const listModes = fields.texts('listMode').map((mode) => fields.checkCode('listMode', mode, targetListModes));
  return {
    context: fields.text('context'),
    element: readElement(fields),
    variable: fields.text('variable'),
    listModes: listModes.map((mode) => (mode === 'collate' ? 'single' : mode)),
    listRuleId: fields.text('listRuleId'),
    transform,
    parameters,
    extra: readExtra(fields),
  };
}

function readParameter(fields: Fields): Parameter {
  const [temporal] = takeExtensions(fields.json, extensionUrls.temporalParameter);
  const suffix = choiceSuffix(fields.json, 'value');
  if (suffix === 'Id') return { kind: 'variable', name: fields.required('valueId'), extra: fields.extra() };
  const typeName = (choiceSuffix(temporal, 'value') ?? suffix)?.toLowerCase();
  const type = literalTypes.find((name) => name.toLowerCase() === typeName);
  if (!type) throw fields.error('value[x]', `must be given, as one of: id, ${literalTypes.join(', ')}.`);
  const key = `value${suffix}`;
  return { ...toLiteral(fields, key, type, fields.take(key)), extra: fields.extra() };
}

function toLiteral(fields: Fields, key: string, type: Literal['type'], json: JsonValue | undefined): Literal {
  const value =
    (typeof json === 'object' && !(json instanceof ExactNumber)) || json === undefined ? undefined : String(json);
  const literal = value === undefined ? undefined : ({ kind: 'literal', type, value } as const);
  const family = (name: string | undefined): string | undefined => (name === 'integer' ? 'decimal' : name);
  if (!literal || family(literalIn(literalText(literal))?.type) !== family(type))
    throw fields.error(key, `is no valid ${type}.`);
  return literal;
}

function readDependent(fields: Fields): Dependent {
  const details = fields.take('_variable');
  const variables = fields.texts('variable').map((name, index): Parameter => {
    const rest = objectOf([details].flat()[index]) ?? {};
    const typeName = takeExtensions(rest, extensionUrls.argumentType)[0]?.valueUrl;
    const type = literalTypes.find((one) => one === typeName);
    const extra = Object.keys(rest).length > 0 ? rest : undefined;
    return type ? { ...toLiteral(fields, `variable[${index}]`, type, name), extra } : { kind: 'variable', name, extra };
  });
  const parameters = [...variables, ...fields.children('parameter').map(readParameter)];
  return { name: fields.required('name'), parameters, extra: fields.extra() };
}
