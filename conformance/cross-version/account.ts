import type { Catalog, Entry } from '../../server/catalog/catalog.js';
import type { LinkedGroup } from '../../server/engine/group-index.js';
import { Run, type Frame } from '../../server/engine/run.js';
import type { Variable } from '../../server/engine/scope.js';
import type { Rule } from '../../server/language/structure-map.js';
import { forEachChild, type Node } from '../../server/model/node.js';
import { pathFinder } from '../../server/model/path.js';
import { execute } from '../../server/pipeline/execute.js';
import { programFor } from '../../server/pipeline/programs.js';
import { Recorder } from '../../server/pipeline/recorder.js';
import { defaultRunLimits } from '../../server/pipeline/request.js';

/** What became of the values of one source. */
export interface Account {
  readonly output: Node | undefined;
  readonly warnings: number;
  /** The elements, such as `Patient.animal`, whose values no rule of the map names. */
  readonly withoutRule: ReadonlySet<string>;
  /** The paths of values that a rule names, and that neither reached the output nor were warned about. */
  readonly lost: readonly string[];
}

/** Also notes, for each source node, the rules of the map's text that start from it. */
class Witness extends Recorder {
  readonly rulesOn = new Map<Node, Rule[]>();

  /** The sources of values that were written again unchanged, and so are still there. */
  readonly repeated: (Node | undefined)[] = [];
  private readonly values = new Map<Node, string | undefined>();

  override wrote(frame: Frame, node: Node, from?: Node): void {
    if (node.value !== undefined && this.values.get(node) === node.value) this.repeated.push(this.originOf(node));
    this.values.set(node, node.value);
    super.wrote(frame, node, from);
  }

  override enter(frame: Frame, variables: readonly Variable[]): void {
    const { site, slots } = frame;
    for (const rule of site.rule?.rules ?? rulesOf(site)) {
      const variable = variables.find(({ name, kind }) => kind === 'source' && name === rule.sources[0]?.context);
      const node = variable && slots[variable.slot];
      if (node) this.rulesOn.set(node, [...(this.rulesOn.get(node) ?? []), rule]);
    }
  }
}

function rulesOf({ group, map }: LinkedGroup): readonly Rule[] {
  return group.extends === undefined ? group.rules : [...rulesOf(map.group(group.extends)), ...group.rules];
}

/** Whether a rule takes every item of this name and type. One with a condition or a list mode may rightly pass over it. */
function takes({ sources: [source], targets, dependents, rules }: Rule, name: string, type: string): boolean {
  // `src.priority;` is how these maps say that an element is not mapped.
  if (targets.length + dependents.length + rules.length === 0) return false;
  return (
    source?.element === name &&
    (source.type ?? type) === type &&
    source.condition === undefined &&
    source.listMode === undefined
  );
}

/**
 * Runs a map and accounts for each value of its source. A value has reached the output if a value that is still there
 * at the end was made from it. Whether it has a rule is read from the map's text, and not from what the run read.
 */
export function account(catalog: Catalog, map: Entry, data: Uint8Array): Account {
  const witness = new Witness(undefined);
  const run = new Run(defaultRunLimits, witness, undefined);
  const { sources, targets } = execute(programFor(catalog, map, {}, true), [{ data }], run, defaultRunLimits.maxDepth);
  const reached = new Set(witness.repeated);
  const collect = (node: Node): void => {
    const origin = node.value === undefined ? undefined : witness.origins.get(node);
    // A constant that a rule writes for a value stands for that value.
    for (const from of origin ? [...origin.from, origin.item] : []) if (from) reached.add(from);
    forEachChild(node, collect);
  };
  targets.forEach(collect);

  const pathOf = pathFinder();
  const warned = new Set(witness.issues.filter(({ severity }) => severity === 'warning').map(({ path }) => path));
  const withoutRule = new Set<string>();
  const lost: string[] = [];
  const hasRule = (parent: Node, name: string, type: string): boolean =>
    witness.rulesOn.get(parent)?.some((rule) => takes(rule, name, type)) ?? false;
  const visit = (node: Node, element: string, named: boolean): void => {
    if (warned.size > 0 && warned.has(pathOf(node))) return;
    if (node.value !== undefined && !reached.has(node)) {
      if (named) lost.push(pathOf(node));
      else withoutRule.add(element);
    }
    // Below a node that a rule takes and hands to no further rule, every value is that rule's to carry.
    const isTakenWhole = named && !witness.rulesOn.has(node) && node.parent !== undefined;
    forEachChild(node, (child, own) => {
      const isNamed = isTakenWhole || hasRule(node, own.name, child.type.name);
      visit(
        child,
        named || witness.rulesOn.has(node) ? `${node.type.path}.${own.nameFor(child.type)}` : element,
        isNamed,
      );
    });
  };
  for (const source of sources) visit(source, source.type.path, true);
  return { output: targets[0], warnings: run.warningCount, withoutRule, lost };
}
