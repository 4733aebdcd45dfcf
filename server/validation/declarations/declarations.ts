import type { Catalog } from '../../catalog/catalog.js';
import { checklistOf, profileChecklist, type Checklist } from '../plan/checklist.js';
import { isUnknown } from '../plan/plan.js';
import { objectType } from './object-type.js';
import { docComment, typeName } from './syntax.js';
import { decimalName, primitiveType } from './values.js';

const preamble = `// Written by smelter types.

/** A decimal whose digits a number would change, such as 1.50, is read as an object. Number() takes either. */
export type ${decimalName} = number | { readonly text: string; toJSON(): number };`;

/** A TypeScript module with a type for each URL, under its definition's name, and every type that those need. */
export function writeDeclarations(urls: readonly string[], catalog: Catalog): string {
  const names = new Map<Checklist, string>();
  const taken = new Set([decimalName]);
  const declare = (given: Checklist, owner: string, hint: string): string => {
    // Plans that say nothing of the elements do not make a new type.
    const structural = given.plans.filter(({ children }) => children.size > 0);
    const checklist = checklistOf(given.rules, given.type, structural);
    const known = names.get(checklist);
    if (known) return known;
    const wanted = typeName(ownName(checklist) ?? `${owner} ${hint}`);
    let name = wanted;
    for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}${suffix}`;
    taken.add(name);
    names.set(checklist, name);
    return name;
  };
  for (const url of urls) declare(profileChecklist(url, catalog), '', url);

  const parts = [preamble];
  // The loop also meets the types that are added while it runs.
  for (const [checklist, name] of names) {
    const body = checklist.type.primitive
      ? primitiveType(checklist)
      : objectType(checklist, (child, hint) => declare(child, name, hint));
    parts.push(`${docComment(origin(checklist))}\nexport type ${name} = ${body};`);
  }
  return `${parts.join('\n\n')}\n`;
}

/** The name of the most specific definition, if a checklist is made of whole definitions alone. */
function ownName({ plans, rules, type }: Checklist): string | undefined {
  const last = plans.at(-1);
  if (!last) return type.path;
  if (plans.some(({ path }) => path.includes('.'))) return undefined;
  const profile = rules.profile(last.url);
  return isUnknown(profile) ? undefined : profile.name;
}

function origin({ plans, type }: Checklist): string {
  const plan = plans.findLast(({ path }) => path.includes('.')) ?? plans.at(-1);
  return plan ? `${plan.path} in ${plan.url}` : type.path;
}
