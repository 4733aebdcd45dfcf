import { stringifyJson } from '../formats/json-text.js';
import { treeFromJson } from '../formats/read.js';
import { treeToJson } from '../formats/write.js';
import { failure, type Issue } from '../model/issue.js';
import { extensionValue, objectsOf, textOf, type JsonObject, type Resource } from '../model/json.js';
import { childrenNamed, type Node } from '../model/node.js';
import { pathFinder } from '../model/path.js';
import { operationOutcome } from '../model/outcome.js';
import { releaseFacts } from '../model/release.js';
import { compileText, type Environment, type Evaluation } from './evaluator.js';
import { treeOfContent, treeOfJson, type InputOptions } from './input.js';

const extensions = 'http://fhir.forms-lab.com/StructureDefinition/';
const jsonValueUrl = `${extensions}json-value`;
const echoed = ['context', 'expression', 'resource', 'variables'];

/** What a parameter holds: a resource, the text of a document in an extension, or a `value[x]`. */
function itemsOfParameter(parameter: JsonObject, options: InputOptions): readonly Node[] {
  if (parameter.resource) return [treeOfJson(parameter.resource, options)];
  const data = textOf(extensionValue(parameter, jsonValueUrl, `${extensions}xml-value`));
  if (data !== undefined) return [treeOfContent({ data, name: textOf(parameter.name) }, options)];
  const { types } = options.catalog;
  const type = types.core.get('Parameters').element('parameter')?.types[0];
  return childrenNamed(treeFromJson(parameter, { types, type, onIssue: options.onIssue }), 'value');
}

function valuePart(item: Node, path: string | undefined, { catalog }: Environment): JsonObject {
  const { type } = item;
  const json = treeToJson(item);
  const extension: JsonObject[] = path === undefined ? [] : [{ url: `${extensions}resource-path`, valueString: path }];
  const element = catalog.types.core.get('Parameters').element('parameter')?.types[0]?.element('value');
  const member = element?.members.find((one) => one.type.name === type.name && type.kind !== 'logical');
  let content: JsonObject = {};
  if (type.kind === 'resource') content = { resource: json };
  else if (type.primitive) content = item.value ? { [member?.name ?? 'valueString']: json } : {};
  else if (member && !type.facts.inline) content = { [member.name]: json };
  else extension.push({ url: jsonValueUrl, valueString: stringifyJson(json) });
  const name = item.value === '' ? 'empty-string' : type.path;
  return { ...(extension.length > 0 && { extension }), name, ...content };
}

const withParts = (parameter: JsonObject, part: JsonObject[]): JsonObject =>
  part.length > 0 ? { ...parameter, part } : parameter;

/** FHIRPath Lab's `$fhirpath` operation. `engine` is the name and version that the reply gives as its evaluator. */
export function evaluateForLab(request: Resource, environment: Environment, engine: string): Resource {
  const given = objectsOf(request.parameter);
  const named = (name: string): JsonObject | undefined => given.find((parameter) => parameter.name === name);
  const expression = textOf(named('expression')?.valueString);
  if (!expression?.trim()) throw failure('usage', 'The parameter "expression" is missing. Give it as a valueString.');

  const issues: Issue[] = [];
  const options: InputOptions = { catalog: environment.catalog, onIssue: (issue) => issues.push(issue) };
  const resource = named('resource');
  const [root] = resource ? itemsOfParameter(resource, options) : [];
  if (root?.type.primitive) {
    throw failure('usage', 'The parameter "resource" must hold a resource. Smelter does not fetch one by its URL.');
  }
  const variables = new Map<string, readonly Node[]>();
  for (const part of objectsOf(named('variables')?.part)) {
    const name = (textOf(part.name) ?? '').replace(/^%/, '').replace(/^([`'])(.*)\1$/, '$2');
    variables.set(name, [...(variables.get(name) ?? []), ...itemsOfParameter(part, options)]);
  }

  const findPath = pathFinder();
  const pathOf = (item: Node): string | undefined =>
    item === root || (item.parent && !item.parent.type.facts.system) ? findPath(item) : undefined;
  const partsOf = (items: readonly Node[]): JsonObject[] =>
    items.map((item) => valuePart(item, pathOf(item), environment));
  const traces: JsonObject[] = [];
  const evaluation: Evaluation = {
    root,
    variables,
    memo: new Map(),
    onIssue: options.onIssue,
    onTrace: (label, items) =>
      traces.push(withParts({ name: 'trace', valueString: label || undefined }, partsOf(items))),
  };
  const hasVariable = (name: string): boolean => variables.has(name);
  const evaluate = compileText(expression, environment, hasVariable);
  const context = textOf(named('context')?.valueString)?.trim();
  const foci = context ? compileText(context, environment, hasVariable)(root, evaluation) : [root];
  const results = foci.map((focus, position) => {
    const values = partsOf(evaluate(focus, evaluation));
    const path = context && focus && (pathOf(focus) ?? `${context}[${position}]`);
    return withParts({ name: 'result', ...(path && { valueString: path }) }, [...values, ...traces.splice(0)]);
  });

  const evaluator = { name: 'evaluator', valueString: `${engine} (${releaseFacts[environment.catalog.release].name})` };
  const inputs = echoed.map(named).filter((parameter) => parameter !== undefined);
  const outcome = issues.length > 0 ? [{ name: 'outcome', resource: operationOutcome(issues) }] : [];
  return {
    resourceType: 'Parameters',
    parameter: [{ name: 'parameters', part: [evaluator, ...inputs] }, ...results, ...outcome],
  };
}
