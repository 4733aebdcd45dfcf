import { elementSteps, joinSteps } from '../element-path.js';
import { literalText } from '../literal-text.js';
import { automaticName, isSimpleForm, unnamedBatch } from '../rule-forms.js';
import type { Parameter, Rule, Source, Target } from '../structure-map.js';
import { quote, quoteName } from '../tokens.js';
import { typeText, type MapWriter } from './map-writer.js';

/** Writes rules between braces. */
export function printBlock(out: MapWriter, rules: readonly Rule[], indent: string): void {
  const inner = `${indent}  `;
  out.write('{\n');
  for (const run of batches(rules)) {
    const [first] = run;
    out.comments(first.rule.documentation, inner);
    out.write(inner);
    if (first.batch && (run.length > 1 || first.batch.name === unnamedBatch)) printBatch(out, first.batch, run);
    else out.part(first.rule, () => printRule(out, first.rule, inner));
    out.write(';\n');
  }
  out.write(`${indent}}`);
}

interface Batch {
  readonly head: string;
  readonly name: string;
}

interface Entry {
  readonly rule: Rule;
  readonly batch?: Batch & { readonly element: string };
}

/** The rules in runs, each of which is one rule or could be one batch. */
function batches(rules: readonly Rule[]): [Entry, ...Entry[]][] {
  const runs: [Entry, ...Entry[]][] = [];
  for (const rule of rules) {
    const batch = batchOf(rule);
    const run = runs.at(-1);
    const open = run?.[0].batch;
    if (batch && open?.head === batch.head && open.name === batch.name && !rule.documentation)
      run?.push({ rule, batch });
    else runs.push([{ rule, batch }]);
  }
  return runs;
}

function batchOf(rule: Rule): Entry['batch'] {
  const [source] = rule.sources;
  const [target] = rule.targets;
  if (!source || !target?.context || !isSimpleForm(rule) || source.context.startsWith('@')) return undefined;
  const [element = ''] = elementSteps(source.element ?? '');
  const { type, min, max, defaultValue, listMode, condition, check, logMessage } = source;
  const options = [type, min, max, defaultValue, listMode, condition, check, logMessage, ...target.listModes];
  if (options.some((option) => option !== undefined)) return undefined;
  if (source.element !== joinSteps([element]) || target.element !== source.element) return undefined;
  if (rule.name === element || !rule.name.endsWith(element)) return undefined;
  const head = `${contextText(source.context)} -> ${quoteName(target.context)}: `;
  return { head, name: rule.name.slice(0, -element.length), element };
}

function printBatch(out: MapWriter, { head, name }: Batch, run: readonly Entry[]): void {
  out.write(head);
  out.list(run, ({ rule, batch }) => {
    out.part(rule, () => out.write(quoteName(batch?.element ?? '')));
    for (const part of [...rule.sources, ...rule.targets]) out.places.set(part, out.places.get(rule) ?? {});
  });
  if (name !== unnamedBatch) out.write(` ${quote(name, '"')}`);
}

function printRule(out: MapWriter, rule: Rule, indent: string): void {
  const { sources, targets, dependents, rules } = rule;
  const simple = isSimpleForm(rule);
  out.around('head', () => {
    out.list(sources, (source) => out.part(source, () => printSource(out, source, simple)));
    if (targets.length > 0) out.write(' -> ');
    out.list(targets, (target) => out.part(target, () => printTarget(out, target, simple)));
  });
  if (dependents.length + rules.length > 0) out.write(' then ');
  else if (looksSimple(rule)) out.write(' then {}');
  out.list(dependents, (call) =>
    out.part(call, () => {
      out.field('name', quoteName(call.name));
      printArguments(out, call.parameters);
    }),
  );
  if (dependents.length > 0 && rules.length > 0) out.write(' ');
  if (rules.length > 0) printBlock(out, rules, indent);
  if (rule.name !== automaticName(sources)) out.field('name', quote(rule.name, '"'), ' ');
}

/** A resource can hold `src.a -> tgt.b` that is not the simple form, and only creates `b`. */
function looksSimple({ sources, targets }: Rule): boolean {
  const parts = [...sources, ...targets];
  const bare = parts.every(({ element, variable }) => element !== undefined && variable === undefined);
  return bare && sources.length === 1 && targets.length === 1 && targets[0]?.transform === undefined;
}

/** At the start of a rule, these words could be taken for the start of a declaration. */
function contextText(context: string): string {
  return /^(?:uses|imports|conceptmap)$/.test(context) ? quote(context, '`') : quoteName(context);
}

function printElement(out: MapWriter, element: string | undefined): void {
  if (element !== undefined) out.field('element', elementSteps(element).map(quoteName).join('.'), '.');
}

function printSource(out: MapWriter, source: Source, simple: boolean): void {
  const { context, element, type, min, max, defaultValue, listMode, variable, condition, check, logMessage } = source;
  if (context === '@search' || context === '@expression') {
    out.enclosed('element', element ?? '', context === '@search' ? 'search' : '');
  } else {
    out.field('context', contextText(context));
    printElement(out, element);
  }
  if (type !== undefined) out.field('type', typeText(type), ' : ');
  if (min !== undefined || max !== undefined) out.field('min', `${min ?? 0}..${max ?? '*'}`, ' ');
  if (defaultValue !== undefined) out.enclosed('defaultValue', defaultValue, ' default ');
  if (listMode) out.field('listMode', listMode, ' ');
  if (variable !== undefined && !simple) out.field('variable', quoteName(variable), ' as ');
  if (condition !== undefined) out.enclosed('condition', condition, ' where ');
  if (check !== undefined) out.enclosed('check', check, ' check ');
  if (logMessage !== undefined) out.enclosed('logMessage', logMessage, ' log ');
}

function printTarget(out: MapWriter, target: Target, simple: boolean): void {
  const { context, element, transform, variable, listModes, listRuleId = '' } = target;
  if (context !== undefined) {
    out.field('context', quoteName(context));
    printElement(out, element);
    if (transform !== undefined && !simple) out.write(' = ');
  }
  if (!simple && (transform !== undefined || context === undefined)) printValue(out, target);
  if (variable !== undefined && !simple) out.field('variable', quoteName(variable), ' as ');
  for (const mode of listModes) {
    out.field('listModes', mode, ' ');
    if (mode === 'share') out.field('listRuleId', quoteName(listRuleId), ' ');
  }
}

function printValue(out: MapWriter, { context, transform = 'create', parameters }: Target): void {
  const only = parameters.length === 1 ? parameters[0] : undefined;
  const isExpression = only?.kind === 'expression';
  if (only && (isExpression ? transform === 'evaluate' : transform === 'copy' && context !== undefined)) {
    out.around('transform', () => printParameter(out, only, false));
  } else {
    out.field('transform', quoteName(transform));
    printArguments(out, parameters, transform === 'evaluate' ? parameters.at(-1) : undefined);
  }
}

function printArguments(out: MapWriter, parameters: readonly Parameter[], raw?: Parameter): void {
  out.write('(');
  out.list(parameters, (parameter) => printParameter(out, parameter, parameter === raw));
  out.write(')');
}

function printParameter(out: MapWriter, parameter: Parameter, raw: boolean): void {
  out.part(parameter, () => {
    if (parameter.kind === 'variable') out.write(quoteName(parameter.name));
    else if (parameter.kind === 'literal') out.write(literalText(parameter));
    else if (raw && !/^\(|\/\//.test(parameter.text)) out.write(parameter.text);
    else out.enclosed('text', parameter.text);
  });
}
