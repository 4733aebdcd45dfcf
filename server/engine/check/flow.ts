import type { Group, Input } from '../../language/structure-map.js';
import type { Issue } from '../../model/issue.js';
import { entryInputs } from '../entry-group.js';
import type { LinkedGroup } from '../group-index.js';
import type { LinkedMap } from '../linked-map.js';
import { ask, type Binding, type Check, type Context } from './context.js';
import { constantsOf } from './declarations.js';
import { checkGroup, typesBeside } from './group.js';
import { declaredTypes } from './names.js';
import { newOutput, type Output } from './required.js';
import { anything, either, nothing, type Shape } from './shape.js';

/** What is known of one group so far. */
export interface GroupState {
  readonly linked: LinkedGroup;
  /** What each input may be, over all the calls of the group. */
  readonly shapes: Map<Input, Shape>;
  called: boolean;
  /** The context that its last check started from, which holds what that check found. */
  context?: Context;
}

/**
 * Follows types from calls into groups, also through imported maps. A group is checked again whenever a call brings it
 * a type that it has not seen, so only its last findings count.
 */
export class Flow {
  private readonly states = new Map<Group, GroupState>();
  private readonly pending = new Set<GroupState>();
  private readonly starts = new Map<LinkedMap, Context>();
  private readonly check: Check;
  private current: GroupState | undefined = undefined;

  constructor(options: Omit<Check, 'call'>) {
    this.check = { ...options, call: (callee, given) => this.call(callee, given) };
  }

  /** Checks every group of a map, and the groups that they call. */
  cover(map: LinkedMap): GroupState[] {
    const states = map.groups.map((linked) => this.stateOf(linked));
    // A set's iteration also reaches what is added meanwhile.
    for (const state of this.pending) {
      this.pending.delete(state);
      this.current = state;
      state.context = this.contextOf(state);
      checkGroup(state.linked, state.context);
    }
    return states;
  }

  /** The context outside all groups. It holds the constants, and what was found in them. */
  start(map: LinkedMap): Context {
    let context = this.starts.get(map);
    if (!context) {
      const empty: Context = { check: this.check, map, variables: [], loops: [], issues: [], roots: [] };
      this.starts.set(map, (context = { ...empty, variables: constantsOf(empty) }));
    }
    return context;
  }

  private stateOf(linked: LinkedGroup): GroupState {
    let state = this.states.get(linked.group);
    if (!state) {
      const { group, map } = linked;
      const entry = map.groups[0]?.group === group ? (ask(() => entryInputs(linked)).answer ?? []) : [];
      const shapes = group.inputs.map((input, index): [Input, Shape] => {
        const type = entry[index]?.type;
        if (type === 'untyped') return [input, anything];
        return [input, { types: type ? [type] : declaredTypes(this.start(map), input) }];
      });
      this.states.set(group, (state = { linked, shapes: new Map(shapes), called: false }));
      this.pending.add(state);
    }
    return state;
  }

  private contextOf({ linked: { group, map }, shapes }: GroupState): Context {
    const issues: Issue[] = [];
    const outer: Context = { ...this.start(map), group, issues, roots: [] };
    const inputs = Array.from(shapes, ([part, shape]): Binding => {
      const output = part.mode === 'target' ? newOutput(shape, outer, { part }) : undefined;
      return { name: part.name, kind: part.mode, shape, output, loops: 0 };
    });
    const item = inputs.find(({ kind }) => kind === 'source');
    return { ...outer, item, variables: [...inputs.toReversed(), ...outer.variables] };
  }

  private call(callee: LinkedGroup, given: ReadonlyMap<string, Shape>): (input: string) => Output | undefined {
    const state = this.stateOf(callee);
    state.called ||= state !== this.current;
    for (const [input, known] of state.shapes) {
      const shape = given.get(input.name) ?? nothing;
      const declared = declaredTypes(this.start(callee.map), input);
      const grown = either([
        known,
        declared.length > 0 ? { types: typesBeside(declared, shape) } : { ...shape, many: false },
      ]);
      if (grown.types.length === known.types.length && (known.open || !grown.open)) continue;
      state.shapes.set(input, grown);
      this.pending.add(state);
    }
    return (input) => state.context?.variables.find(({ name, output }) => name === input && output)?.output;
  }
}
