import type { Rule, Target } from '../../language/structure-map.js';
import { isUntyped, Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import { defaultRoute } from '../default-route.js';
import { hasContent } from '../prune.js';
import type { Frame, Step } from '../run.js';
import { orFailLater, type Scope } from '../scope.js';
import { compileDestination } from './destination.js';
import type { CompiledGroup } from './group.js';
import { isBareTarget, isUntypedItem } from './loose.js';
import { atTarget } from './target.js';

/** `src.a -> tgt.b;`, and the forms that mean the same: an expression as the source, and in a loose run any source. */
export function isSimpleForm(rule: Rule, target: Target, scope: Scope): boolean {
  const [source, second] = rule.sources;
  if (!source || second || target.element === undefined) return false;
  if (isBareTarget(rule, target))
    return scope.program.loose || source.context === '@expression' || scope.item?.kind === 'implicit';
  const isAlone = rule.targets.length === 1 && rule.dependents.length === 0 && rule.rules.length === 0;
  const hasVariables = source.variable !== undefined && target.variable !== undefined;
  return isAlone && hasVariables && target.transform === 'create' && target.parameters.length === 0;
}

/** How items of one type reach one element: through a default group into a new item of a type, or else as a copy. */
interface Route {
  readonly from: Type;
  readonly into: Type;
  readonly through?: { readonly type: Type; readonly group: CompiledGroup };
}

export function compileDefaultMapping(target: Target, scope: Scope): Step {
  const slot = scope.item?.slot ?? -1;
  const mayBeEmpty =
    target.transform === undefined &&
    scope.item?.kind !== 'implicit' &&
    scope.rule?.sources[0]?.context !== '@expression';
  const write = orFailLater(() => {
    const { writer, parent: findParent, reused, settle } = compileDestination(target, target.element ?? '', scope);
    const routes: Route[] = [];
    const routeOf = (item: Node, parent: Node): Route['through'] => {
      for (const route of routes) if (route.from === item.type && route.into === parent.type) return route.through;
      if (isUntyped(item.type) || parent.type.kind === 'open') return undefined;
      const { type, group } = defaultRoute(
        item.type,
        writer.element(parent),
        writer.ownType(parent),
        scope.map,
        scope.program.loose,
      );
      const through = group && { type, group: scope.program.group(group) };
      routes.push({ from: item.type, into: parent.type, through });
      return through;
    };
    return (frame: Frame) => {
      const run = frame.session;
      const item = frame.slots[slot];
      // A bare target of a typed source makes an empty element, which is then removed.
      const parent = item && !(mayBeEmpty && !isUntypedItem(item)) ? findParent(frame) : undefined;
      if (!item || !parent) return undefined;
      const through = routeOf(item, parent);
      const written = through
        ? (reused?.(frame, parent) ?? writer.create(parent, through.type, run))
        : writer.assign(parent, item, 'whole', run);
      if (written) settle(frame, parent, written);
      if (through) {
        if (!reused && written?.children && !written.type.primitive && hasContent(written)) {
          run.warn(
            `${parent.type.path}.${writer.name} holds one value, so this item was merged into the one that it had.`,
          );
        }
        const slots = new Array<Node | undefined>(through.group.size);
        slots[0] = item;
        slots[1] = written;
        through.group.call(slots, run);
      }
      return written;
    };
  });
  return atTarget(target, scope, write);
}
