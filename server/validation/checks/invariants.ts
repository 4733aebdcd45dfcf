import type { Node } from '../../model/node.js';
import { correctedExpressions } from '../errata.js';
import { evaluate } from '../expressions.js';
import { isUnknown, type Invariant } from '../plan/plan.js';
import { distinctBy, type Check, type CheckCompiler, type Run } from '../run.js';
import { builtInInvariants } from './built-in-invariants.js';

const elementInvariant: Invariant = {
  key: 'ele-1',
  severity: 'error',
  human: 'An element must have a value or children',
  expression: undefined,
  core: true,
};

export const invariants: CheckCompiler = ({ plans, type }) => {
  const stated = plans.flatMap((plan) => plan.invariants).filter(({ key }) => key !== elementInvariant.key);
  const all = type.kind === 'primitive' || type.kind === 'complex' ? [elementInvariant, ...stated] : stated;
  // A profile may hold a core invariant in the words of another edition. The type's own comes first, and wins.
  const isCopy = ({ key, human, core }: Invariant, index: number): boolean =>
    all.slice(0, index).some((one) => one.core && one.key === key && (core || one.human === human));
  const own = all.filter((invariant, index) => !isCopy(invariant, index));
  return distinctBy(own, ({ key, expression }) => `${key} ${expression}`).map(invariantCheck);
};

function invariantCheck({ key, severity, human, core, expression: published }: Invariant): Check {
  const message = `${key}: ${human}${/[.!?]$/.test(human) ? '' : '.'}`;
  const fail = (node: Node, run: Run, reason?: string): void =>
    run.report({ severity, code: 'invariant', message: reason ? `${message} ${reason}` : message, node });
  const builtIn = core ? builtInInvariants.get(key) : undefined;
  if (builtIn) {
    return (node, run) => {
      const holds = builtIn(node);
      if (holds !== true) fail(node, run, holds || undefined);
    };
  }
  if (published === undefined) return (node, run) => run.unchecked(node, `the invariant ${key} has no expression`);
  const expression = correctedExpressions.get(published) ?? published;
  return (node, run) => {
    if (run.isTrial && severity === 'warning') return;
    const result = evaluate(expression, node, run);
    if (isUnknown(result)) run.unchecked(node, `the invariant ${key}, since ${result.unknown}`);
    else if (result.some(({ value, type }) => value === 'false' && type.primitive === 'boolean')) fail(node, run);
    // Many core invariants are written to give nothing where they do not apply.
    else if (result.length === 0 && !core) run.unchecked(node, `the invariant ${key} gives neither true nor false`);
  };
}
