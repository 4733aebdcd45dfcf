import { exactNumber, type JsonObject, type JsonValue } from '../../model/json.js';
import { elementSteps } from '../element-path.js';
import { Lexer } from '../lexer.js';
import { literalIn, type Literal } from '../literal-text.js';
import type { Dependent, Parameter, Rule, Source, Target } from '../structure-map.js';
import { quote } from '../tokens.js';
import { addExtension, extensionUrls } from './extensions.js';
import { spellOut } from './plain-rules.js';

/** The guide defines these, but no release has a code for them. */
const dateTransform = /^(?:to|unixTo)(?:DateTime|Date|Time)$/;

export function writeRule(written: Rule, r5: boolean): JsonObject {
  const { extra, name, sources, targets, rules, dependents, documentation } = spellOut(written);
  return {
    ...extra,
    name,
    source: sources.map((source) => writeSource(source, r5)),
    target: targets.map((target) => writeTarget(target, r5)),
    rule: rules.map((rule) => writeRule(rule, r5)),
    dependent: dependents.map((dependent) => writeDependent(dependent, r5)),
    documentation,
  };
}

/** Outside a map, FHIRPath has no strings in double quotes. */
export function standardExpression(text: string | undefined): string | undefined {
  if (!text?.includes('"')) return text;
  const lexer = new Lexer(text);
  let result = '';
  for (let afterDot = false; lexer.token.kind !== 'end';) {
    const { previousEnd } = lexer;
    const token = lexer.take();
    if (token.kind === 'invalid') return text;
    result += text.slice(previousEnd, token.kind === 'double' ? token.start : token.end);
    if (token.kind === 'double') result += quote(token.value, afterDot ? '`' : "'");
    afterDot = ['.', '%', 'is', 'as'].some((word) => lexer.at(word, token));
  }
  return result + text.slice(lexer.previousEnd);
}

function writeSource(source: Source, r5: boolean): JsonObject {
  const { extra, context, element, min, max, type, listMode, variable } = source;
  const json: JsonObject = {
    ...extra,
    ...{ context, element, min, max, type, listMode, variable },
    condition: standardExpression(source.condition),
    check: standardExpression(source.check),
    logMessage: standardExpression(source.logMessage),
  };
  if (context === '@expression') {
    // An engine that does not know the extension stops at the unknown variable.
    Object.assign(json, { context: 'expression', element: undefined });
    addExtension(json, extensionUrls.sourceExpression, { valueString: standardExpression(element) });
  } else if (context !== '@search') {
    writeElement(json, element);
  }
  writeDefault(json, source, r5);
  return json;
}

function writeElement(json: JsonObject, element: string | undefined): void {
  const steps = element?.includes('`') ? elementSteps(element) : [];
  if (steps.length !== 1) return;
  json.element = steps[0];
  addExtension(json, extensionUrls.wholeName, { valueBoolean: true });
}

function writeDefault(json: JsonObject, { defaultValue, typedDefault }: Source, r5: boolean): void {
  const expression = standardExpression(defaultValue);
  if (r5) {
    json.defaultValue = expression;
    if (typedDefault)
      addExtension(json, extensionUrls.typedDefault, choice('value', typedDefault.type, typedDefault.json));
  } else if (typedDefault) {
    Object.assign(json, choice('defaultValue', typedDefault.type, typedDefault.json));
  } else if (expression !== undefined) {
    const literal = literalIn(expression);
    if (literal?.value) Object.assign(json, literalChoice('defaultValue', literal));
    else addExtension(json, extensionUrls.defaultExpression, { valueString: expression });
  }
}

function writeTarget(target: Target, r5: boolean): JsonObject {
  const { extra, context, element, variable, listRuleId, transform } = target;
  const json: JsonObject = {
    ...(!r5 && context !== undefined && { contextType: 'variable' }),
    ...extra,
    ...{ context, element, variable, listRuleId, transform },
    listMode: target.listModes.map((mode) => (mode === 'single' && !r5 ? 'collate' : mode)),
    parameter: target.parameters.map((parameter) => writeParameter(parameter, r5)),
  };
  writeElement(json, element);
  if (transform !== undefined && dateTransform.test(transform)) {
    json.transform = 'dateOp';
    addExtension(json, extensionUrls.transform, { valueCode: transform });
  }
  return json;
}

function writeParameter(parameter: Parameter, r5: boolean): JsonObject {
  const { extra } = parameter;
  if (parameter.kind === 'variable') return { ...extra, valueId: parameter.name };
  if (parameter.kind === 'expression') return { ...extra, valueString: standardExpression(parameter.text) };
  const value = literalChoice('value', parameter);
  if (r5 || !/date|time/.test(parameter.type)) return { ...extra, ...value };
  const json = { ...extra, valueString: parameter.value };
  addExtension(json, extensionUrls.temporalParameter, value);
  return json;
}

function writeDependent({ extra, name, parameters }: Dependent, r5: boolean): JsonObject {
  if (r5) return { ...extra, name, parameter: parameters.map((parameter) => writeParameter(parameter, r5)) };
  const details = parameters.map((parameter) => {
    if (parameter.kind !== 'literal') return parameter.extra ?? null;
    const json = { ...parameter.extra };
    addExtension(json, extensionUrls.argumentType, { valueUrl: parameter.type });
    return json;
  });
  return {
    ...extra,
    name,
    variable: parameters.map(argumentText),
    _variable: details.some(Boolean) ? details : undefined,
  };
}

/** What stands for an argument in R4, where every argument is a variable's name. */
export function argumentText(parameter: Parameter): string {
  if (parameter.kind === 'expression') return parameter.text;
  return parameter.kind === 'variable' ? parameter.name : parameter.value;
}

function literalChoice(name: string, { type, value }: Literal): JsonObject {
  const isNumber = type === 'integer' || type === 'decimal';
  return choice(name, type, isNumber ? exactNumber(value) : type === 'boolean' ? value === 'true' : value);
}

function choice(name: string, type: string, value: JsonValue): JsonObject {
  return { [name + type.charAt(0).toUpperCase() + type.slice(1)]: value };
}
