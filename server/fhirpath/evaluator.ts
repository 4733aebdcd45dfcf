import type { Catalog } from '../catalog/catalog.js';
import { parseExpression } from '../language/fhirpath/parse.js';
import { warning, type Issue } from '../model/issue.js';
import { locator } from '../model/location.js';
import { childrenNamed, type Node } from '../model/node.js';
import { compileExpression } from './compile.js';
import type { Scope, Session } from './scope.js';

/** What an expression outside a map runs against. */
export interface Environment {
  readonly catalog: Catalog;
  /** The validator, for `conformsTo()`. */
  conformsTo(node: Node, url: string, catalog: Catalog, warn: (message: string) => void): boolean;
}

export type Variables = ReadonlyMap<string, readonly Node[]>;

export interface Evaluation {
  /** The whole input: `%resource`. */
  readonly root: Node | undefined;
  readonly variables: Variables;
  /** Evaluations that share it share a clock and the indexes of Bundles. */
  readonly memo?: Session['memo'];
  onIssue(issue: Issue): void;
  onTrace: Session['trace'];
}

export type Evaluator = (focus: Node | undefined, evaluation: Evaluation) => readonly Node[];

const variablesKey = Symbol('variables');

/** Compiles the text of an expression that stands alone. */
export function compileText(
  text: string,
  { catalog, conformsTo }: Environment,
  hasVariable: (name: string) => boolean,
  onStep?: Scope['onStep'],
): Evaluator {
  const evaluate = compileExpression(parseExpression(text, { doubleQuotedStrings: true }), {
    catalog,
    release: catalog.release,
    inMap: false,
    variable: (name) =>
      hasVariable(name) ? ({ session }) => (session.memo.get(variablesKey) as Variables).get(name) : undefined,
    conformsTo: (node, url, warn) => conformsTo(node, url, catalog, warn),
    locate: locator(text),
    onStep,
  });
  return (focus, { root, variables, memo = new Map(), onIssue, onTrace }) => {
    memo.set(variablesKey, variables);
    const session: Session = { root, memo, warn: (message) => onIssue(warning(message)), trace: onTrace };
    // An array is a collection, and not one item.
    return evaluate(focus?.type.kind === 'list' ? childrenNamed(focus, 'item') : focus, { slots: [], session });
  };
}
