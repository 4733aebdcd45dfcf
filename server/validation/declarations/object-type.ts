import type { Type } from '../../model/type.js';
import { checklistOf, type Checklist, type ElementRules } from '../plan/checklist.js';
import { requiredSlices, typeOptions } from '../plan/options.js';
import { docComment, listType, literalType, propertyKey } from './syntax.js';
import { narrowedType, primitiveType } from './values.js';

/** Gives the name of a complex type, and sees to it that the type is declared. `hint` names a new one. */
export type NameOf = (checklist: Checklist, hint: string) => string;

interface Property {
  readonly key: string;
  readonly type: string;
}

/** The properties that stand for one element. If it is required, an instance has at least one of them. */
interface Group {
  readonly comment: string | undefined;
  readonly properties: readonly Property[];
  readonly isRequired: boolean;
}

/** TypeScript multiplies out the unions of an intersection, and gives up on a large product. */
const mostCombinations = 2000;

/** The right-hand side of a type's declaration. */
export function objectType(checklist: Checklist, nameOf: NameOf): string {
  const groups = checklist.elements.map((rules) => groupOf(rules, checklist, nameOf));
  const lines = typeMembers(checklist.type);
  const alternatives: string[] = [];
  let combinations = 1;
  for (const { comment, properties, isRequired } of groups) {
    const values = properties.filter(({ key }) => !key.startsWith('_'));
    const fits = combinations * properties.length <= mostCombinations;
    const oneOf = !isRequired ? [] : fits || values.length === 0 ? properties : values;
    if (comment && properties.length > 0) lines.push(docComment(comment));
    for (const property of properties) lines.push(`${member(property, oneOf.length === 1 && oneOf[0] === property)};`);
    if (oneOf.length < 2 || !fits) continue;
    combinations *= oneOf.length;
    alternatives.push(`(${oneOf.map((property) => `{ ${member(property, true)} }`).join(' | ')})`);
  }
  return [`{\n${lines.map((line) => `  ${line}\n`).join('')}}`, ...alternatives].join(' &\n  ');
}

function member({ key, type }: Property, isRequired: boolean): string {
  return `${propertyKey(key)}${isRequired ? '' : '?'}: ${type}`;
}

function typeMembers(type: Type): string[] {
  const { abstract, inline } = type.facts;
  const others = abstract && (type.kind === 'resource' || type.kind === 'logical') ? ['[key: string]: unknown;'] : [];
  if (type.kind === 'resource') return [`resourceType: ${abstract ? 'string' : literalType(type.name)};`, ...others];
  const mayNameItself = type.kind === 'logical' && !inline && !type.element('resourceType');
  return mayNameItself ? ['resourceType?: string;', ...others] : others;
}

function groupOf(rules: ElementRules, owner: Checklist, nameOf: NameOf): Group {
  const { element, plans } = rules;
  const isRequired = rules.min > 0 || requiredSlices(rules).length > 0;
  const comment = plans.findLast(({ short }) => short)?.short;
  if (rules.max === 0)
    return { comment: undefined, isRequired: false, properties: [{ key: element.name, type: 'never' }] };

  const options = typeOptions(rules, owner.rules);
  const sized = (item: string, isFull: boolean): string => (element.repeats ? listType(item, isFull) : item);
  const itemType = (option: Checklist): string =>
    option.type.primitive ? primitiveType(option) : narrowedType(nameOf(option, element.nameFor(option.type)), option);
  if (!element.choice && options.length !== 1) {
    const type = sized([...new Set(options.map(itemType))].join(' | ') || 'unknown', isRequired);
    return { comment, isRequired, properties: [{ key: element.name, type }] };
  }
  const properties = options.flatMap((option): Property[] => {
    const key = element.nameFor(option.type);
    if (!hasExtensions(option, rules, owner)) return [{ key, type: sized(itemType(option), isRequired) }];
    // In a list, null stands where an item has only a value or only extensions.
    const gap = element.repeats ? ' | null' : '';
    const extras = nameOf(checklistOf(owner.rules, owner.rules.catalog.types.core.get('Element')), 'Element');
    return [
      { key, type: sized(itemType(option) + gap, isRequired) },
      { key: `_${key}`, type: sized(extras + gap, false) },
    ];
  });
  return { comment, isRequired, properties };
}

/** Whether JSON has a `_name` for the element, which may stand in for the value. */
function hasExtensions({ type }: Checklist, { element }: ElementRules, owner: Checklist): boolean {
  const isAttribute = element.facts.representation !== undefined;
  return type.primitive !== undefined && !isAttribute && owner.type.kind !== 'logical';
}
