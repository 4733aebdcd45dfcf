import type { Constant, Group, Import, Input, MapPart } from '../../language/structure-map.js';
import { didYouMean } from '../../model/suggestion.js';
import { coreUrl, lastSegment } from '../../model/type-outline.js';
import { ask, caution, error, report, type Binding, type Context } from './context.js';
import { checkExpression } from './expression.js';
import { findType, requireType } from './names.js';
import { nothing, type Shape } from './shape.js';

const longestChain = 50;

/** Checks the constants of a map, and gives them as variables. Each is checked when it is first needed. */
export function constantsOf(outer: Context): Binding[] {
  const shapes = new Map<Constant, Shape>();
  const open = new Set<Constant>();
  const shapeOf = (constant: Constant): Shape => {
    const known = shapes.get(constant);
    if (known || open.size > longestChain) return known ?? nothing;
    const at = { part: constant, field: 'value' };
    if (open.has(constant)) {
      report(
        outer,
        { part: constant, field: 'name' },
        error('invalid', `The constant "${constant.name}" depends on itself.`),
      );
      return nothing;
    }
    open.add(constant);
    const shape = checkExpression({ ...outer, variables }, at, constant.value);
    open.delete(constant);
    shapes.set(constant, shape);
    return shape;
  };
  const variables = outer.map.map.constants.map((constant): Binding => ({
    name: constant.name,
    kind: 'constant',
    get shape() {
      return shapeOf(constant);
    },
  }));
  return variables.map((variable) => ({ ...variable }));
}

/** Checks what a map declares outside its rules. */
export function checkDeclarations(context: Context): void {
  const { structures, imports, constants, groups } = context.map.map;
  const { types, catalog } = context.map.linker;
  for (const structure of structures) {
    const { answer, refusal } = ask(() => types.find(structure.url));
    if (answer) continue;
    const known = structure.url.startsWith(coreUrl) ? types.core.names.map((name) => coreUrl + name) : [];
    const siblings = catalog.matching('StructureDefinition', siblingsOf(structure.url)).map(({ url }) => url);
    const meant = /^https?:\/\/(?:www\.)?hl7\.org\/fhir\/(?:StructureDefinition\/)?(\w+)$/i.exec(structure.url)?.[1];
    const core = meant === undefined ? undefined : types.core.find(meant);
    const hint = core ? ` Did you mean ${core.url}?` : nearUrl(structure.url, [...known, ...siblings]);
    const message = `The definition ${structure.url} is not known.${hint || ' Upload it, or load it or its package.'}`;
    report(context, { part: structure, field: 'url' }, error('not-found', refusal?.message ?? message));
  }
  for (const imported of imports) checkImport(imported, context);
  checkUnique(constants, 'constant', ({ name }) => name, context);
  checkUnique(groups, 'group', ({ name }) => name, context);
  for (const group of groups) checkInputs(group, { ...context, group });
}

function checkImport(imported: Import, context: Context): void {
  const { linker, map } = context.map;
  const { url } = imported;
  const { answer, refusal } = ask(() => linker.imported(url).maps);
  const at = { part: imported, field: 'url' };
  if (refusal)
    return report(context, at, error('structure', `A map of the import ${url} cannot be read: ${refusal.message}`));
  if (answer.some((other) => other.map.url !== map.url || !url.includes('*'))) return;
  const hint = url.includes('*')
    ? ''
    : nearUrl(
        url,
        linker.catalog.matching('StructureMap', siblingsOf(url)).map((entry) => entry.url),
      );
  report(
    context,
    at,
    error('not-found', `No map is known for the import ${url}.${hint || ' Upload it, or load it or its package.'}`),
  );
}

function siblingsOf(url: string): string {
  return url.replace(/[^/]*$/, '*');
}

/** URLs side by side differ in their last segments only, so only those say how close two are. */
function nearUrl(url: string, siblings: readonly string[]): string {
  return didYouMean(lastSegment(url), siblings.map(lastSegment));
}

function checkInputs(group: Group, context: Context): void {
  const { inputs, typeMode } = group;
  checkUnique(inputs, 'input', ({ mode, name }) => `${mode} ${name}`, context);
  for (const input of inputs) {
    // FHIR has the code Any for any resource, but no definition of it.
    if (input.type !== undefined && input.type !== 'Any') checkInputType(input, input.type, context);
  }
  const isPair = inputs.map(({ mode, type }) => type && mode).join() === 'source,target';
  if (typeMode && !isPair) {
    const message = `${group.name} is never a default group: that takes one typed source, and then one typed target.`;
    report(context, { part: group, field: 'name' }, caution('invalid', message));
  }
}

/** No engine heeds the type of a called group's input, so maps that work name it by the aliases of their imports. */
function checkInputType(input: Input, name: string, context: Context): void {
  const at = { part: input, field: 'type' };
  const imported = findType(context, name, input.mode) ? [] : (ask(() => context.map.reachableGroups()).answer ?? []);
  const holder = imported.find(({ map }) => map !== context.map && map.structureNamed(name, input.mode))?.map;
  if (!holder || context.map.structureNamed(name, input.mode)) return void requireType(context, at, name, input.mode);
  const message = `"${name}" is an alias in ${holder.label}, and holds only there. Repeat its "uses" line here.`;
  report(context, at, caution('not-found', message));
}

function checkUnique<T extends MapPart & { name: string }>(
  parts: readonly T[],
  noun: string,
  keyOf: (part: T) => string,
  context: Context,
): void {
  const seen = new Set<string>();
  for (const part of parts) {
    // Only a call by name needs the name to be unique, and that call is reported as an error.
    if (seen.has(keyOf(part)))
      report(context, { part, field: 'name' }, caution('duplicate', `The ${noun} "${part.name}" is declared twice.`));
    seen.add(keyOf(part));
  }
}
