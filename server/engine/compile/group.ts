import { failure } from '../../model/issue.js';
import type { Node } from '../../model/node.js';
import type { LinkedGroup } from '../group-index.js';
import type { Program } from '../program.js';
import type { Frame, Run, Step } from '../run.js';
import { orFailLater, siteOf, type Scope } from '../scope.js';
import { compileRules, sequence, withShares } from './rule.js';

export interface CompiledGroup {
  /** How many slots a call needs. The arguments go in the first ones. */
  readonly size: number;
  call(slots: (Node | undefined)[], run: Run): void;
}

export function compileGroup(linked: LinkedGroup, program: Program): CompiledGroup {
  const { group, map } = linked;
  const inputs = group.inputs.map(({ name, mode }, slot) => ({ name, kind: mode, slot }));
  const layout = { size: inputs.length };
  const item = inputs.find(({ kind }) => kind === 'source');
  const scope: Scope = { group, map, program, layout, variables: inputs.toReversed(), item, nesting: 0 };
  const site = siteOf(scope, group);
  const rules = sequence(compileLineage(scope, []).steps);
  const body: Step = program.options.traced
    ? (frame) => {
        frame.session.tracer?.enter(frame, scope.variables, 0);
        rules(frame);
      }
    : rules;
  return {
    size: layout.size,
    call(slots, run) {
      if (++run.depth > run.limits.maxRecursion) {
        throw failure(
          'limit',
          `The run passed the limit on group recursion of ${run.limits.maxRecursion} nested calls.`,
        );
      }
      const caller = run.frame;
      const frame: Frame = { slots, session: run, site };
      run.frame = frame;
      body(frame);
      run.frame = caller;
      run.depth--;
    },
  };
}

/** The rules of the groups that a group extends run first and in its own scope, so inputs match by name. */
function compileLineage(scope: Scope, heirs: readonly LinkedGroup[]): { steps: Step[]; scope: Scope } {
  const { group, map } = scope;
  const parentName = group.extends;
  let inherited: { steps: Step[]; scope: Scope } = { steps: [], scope };
  if (parentName !== undefined) {
    const site = siteOf(scope, group, 'extends');
    const link = orFailLater(() => {
      const parent = map.group(parentName);
      if ([...heirs, scope].some((heir) => heir.group === parent.group)) {
        throw failure('failed', `The group ${parent.group.name} extends itself.`);
      }
      inherited = compileLineage({ ...scope, ...parent }, [...heirs, scope]);
      return undefined;
    });
    if (link) {
      inherited.steps.push((frame) => {
        frame.site = site;
        link();
      });
    }
  }
  const own = withShares({ ...inherited.scope, group, map }, group.rules);
  return { steps: [...inherited.steps, ...own.steps, ...compileRules(group.rules, own.scope)], scope: own.scope };
}
