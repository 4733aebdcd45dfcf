import type { Dependent, Rule, Source } from './structure-map.js';

/** The variable that the simple form binds on both sides. */
export const simpleVariable = 'vvv';

/** What the rules of a batch with no name are called, before the name of their element. */
export const unnamedBatch = 'unnamed';

/** Whether a rule creates its target and runs the default group on it, as `src.a -> tgt.b;` does. */
export function isSimpleForm({ sources, targets, dependents, rules }: Rule): boolean {
  const [source] = sources;
  const [target] = targets;
  return (
    sources.length === 1 &&
    targets.length === 1 &&
    dependents.length + rules.length === 0 &&
    source?.variable === simpleVariable &&
    source.element !== undefined &&
    target?.variable === simpleVariable &&
    target.element !== undefined &&
    target.transform === 'create' &&
    target.parameters.length === 0
  );
}

/** Some releases of the HL7 engine add this call to the simple form. No such group exists. */
export function isDefaultGroupCall({ name }: Dependent): boolean {
  return name === 'DefaultMappingGroupAnonymousAlias';
}

/** The name of a rule that was given none: `value : string` gives `valueString`. */
export function automaticName([source]: readonly Source[]): string {
  const { context = '', element = context, type = '' } = source ?? {};
  const name = (context.startsWith('@') ? context : element) + type.charAt(0).toUpperCase() + type.slice(1);
  return name.replace(/[^A-Za-z\d.-]/g, '').slice(0, 64) || 'rule';
}
