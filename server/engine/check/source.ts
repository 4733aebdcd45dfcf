import type { Source } from '../../language/structure-map.js';
import { meansAbsent, unquotedCondition } from '../compile/loose.js';
import {
  ask,
  bind,
  caution,
  error,
  findBinding,
  readableKinds,
  report,
  requireBinding,
  type Binding,
  type Context,
} from './context.js';
import { checkExpression } from './expression.js';
import { requirePlaces, requireType, findType, stepsOf } from './names.js';
import { anything, describeTypes, isKnown, nothing, shapeIn, subtypesOf, type Shape } from './shape.js';

/** Checks a source, and gives the context of what runs for each of its items. */
export function checkSource(source: Source, outer: Context): Context {
  const { variable, defaultValue, min = 0, max = '*' } = source;
  const found = findItems(source, outer);
  const shape = { ...filterByType(source, found.shape, outer), many: false };
  if (defaultValue !== undefined)
    checkExpression(outer, { part: source, field: 'defaultValue' }, defaultValue, found.holder);
  if (min > Number(max))
    report(outer, { part: source, field: 'min' }, error('invalid', `No count of items is within ${min}..${max}.`));

  const name = stepsOf(source).at(-1)?.name;
  const item: Binding = {
    name: variable ?? '',
    kind: name === undefined && found.implicit ? 'implicit' : 'source',
    shape,
  };
  let context: Context = { ...outer, item };
  if (name !== undefined && !source.context.startsWith('@') && !findBinding(outer, name, ['source'])) {
    context = bind(context, { name, kind: 'implicit', shape });
  }
  if (variable !== undefined) context = bind(context, { ...item, kind: 'source' });
  const late = lateVariable(source, context);
  if (late === undefined) checkCondition(source, shape, context);
  else {
    const message = `There is no type "${late}". To name the item, put "as ${late}" before "where".`;
    report(context, { part: source, field: 'condition' }, error('not-found', message));
    context = bind(context, { name: late, kind: 'source', shape });
  }
  for (const field of ['check', 'logMessage'] as const) {
    const text = source[field];
    if (text !== undefined) checkExpression(context, { part: source, field }, text, shape);
  }
  if (!found.shape.many || picksOne(source)) return context;
  const list = source.context.startsWith('@')
    ? source.element
    : [source.context, source.element].filter(Boolean).join('.');
  return { ...context, loops: [...context.loops, list ?? ''] };
}

/** In `src.a where x as v`, FHIRPath takes the variable for a type. */
function lateVariable({ variable, condition = '' }: Source, context: Context): string | undefined {
  const name = variable === undefined ? /\sas\s+([a-z]\w*)$/.exec(condition)?.[1] : undefined;
  return name && !findType(context, name, 'source') ? name : undefined;
}

/** How many items a filter leaves is the author's knowledge, so any filter counts. */
function picksOne({ listMode, max, condition, check }: Source): boolean {
  return ['first', 'last', 'only_one'].includes(listMode ?? '') || max === '1' || (condition ?? check) !== undefined;
}

function findItems(source: Source, context: Context): { shape: Shape; holder: Shape; implicit?: boolean } {
  if (source.context === '@search') {
    report(
      context,
      { part: source },
      error('not-supported', 'A map cannot search: Smelter runs it on its inputs alone.'),
    );
    return { shape: anything, holder: anything };
  }
  if (source.context === '@expression') {
    return {
      shape: checkExpression(context, { part: source, field: 'element' }, source.element ?? ''),
      holder: anything,
    };
  }
  const start = requireBinding(context, { part: source, field: 'context' }, source.context, readableKinds(context));
  let holder = start?.shape ?? nothing;
  let shape = holder;
  for (const { name, at } of stepsOf(source)) {
    holder = shape;
    const found = shapeIn(requirePlaces(context, at, holder, name));
    shape = { ...found, open: holder.open || found.open, many: holder.many || found.many };
  }
  return { shape, holder, implicit: start?.kind === 'implicit' };
}

function filterByType(source: Source, items: Shape, context: Context): Shape {
  const { type: name } = source;
  if (name === undefined) return items;
  const url = findType(context, name, 'source')?.url;
  const matching = items.types.filter((type) => type.url === url || type.isNamed(name));
  if (matching.length > 0) return { ...items, types: matching };
  const at = { part: source, field: 'type' };
  const type = requireType(context, at, name, 'source');
  if (!type) return nothing;
  const isSubtype = items.types.some((one) =>
    subtypesOf(one, context.map.linker.types).some((sub) => sub.url === type.url),
  );
  if (!isKnown(items) || isSubtype) return { types: [type] };
  const message = `This rule never fires: its source is ${describeTypes(items.types)}, and a type must match exactly.`;
  report(context, at, caution('business-rule', message));
  return { types: [type] };
}

function checkCondition(source: Source, focus: Shape, context: Context): void {
  const { condition } = source;
  if (condition === undefined) return;
  const at = { part: source, field: 'condition' };
  if (!context.check.loose) {
    const { literal, types } = checkExpression(context, at, condition, focus);
    if (literal === undefined || types[0]?.name !== 'string') return;
    return report(
      context,
      at,
      caution('business-rule', 'A condition in quotes is a text, and so always true. Remove the quotes.'),
    );
  }
  const { answer: unquoted = '', refusal } = meansAbsent(condition)
    ? { answer: condition, refusal: undefined }
    : ask(() => unquotedCondition(condition));
  if (refusal) report(context, at, error('structure', refusal.message));
  if (refusal || meansAbsent(unquoted)) return;
  checkExpression(
    context,
    unquoted === condition ? at : { ...at, within: { start: 0, end: condition.length } },
    unquoted,
    focus,
  );
}
