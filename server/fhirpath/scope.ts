import type { Catalog } from '../catalog/catalog.js';
import type { Expression } from '../language/fhirpath/expression.js';
import type { Location, Span } from '../model/issue.js';
import type { Node } from '../model/node.js';
import type { Release } from '../model/release.js';
import type { Type } from '../model/type.js';

/** What all the expressions of one run share. */
export interface Session {
  /** `%resource` and `%rootResource`, unless the scope has variables of those names. */
  readonly root: Node | undefined;
  /** What is worked out once for a run, such as `now()` and the index of a Bundle. */
  readonly memo: Map<unknown, unknown>;
  warn(message: string): void;
  trace(label: string, items: readonly Node[]): void;
}

/** The caller's variables. An expression reads them only through `Scope.variable`. */
export interface Frame {
  readonly slots: (Node | undefined)[];
  readonly session: Session;
}

/** What is known when an expression is compiled. */
export interface Scope {
  readonly catalog: Catalog;
  /** The release of the values that the expression makes. */
  readonly release: Release;
  /** The lenient readings of a map: bare variables, an unknown `%v` is empty, and unlike operands give nothing. */
  readonly inMap: boolean;
  /** The focus is for an explicit `$this` only: a bare name is a variable, unless a function gives it a focus. */
  readonly namesAreVariables?: boolean;
  /** How to read the variable with this name, which has no `%`. Asked only while compiling. */
  variable(name: string): ((frame: Frame) => Node | readonly Node[] | undefined) | undefined;
  /** The type that one of a map's aliases stands for. */
  findType?(name: string): Type | undefined;
  conformsTo?(node: Node, url: string, warn: (message: string) => void): boolean;
  /** Called for each node whose value or whole content an expression uses, but not for those it walks through. */
  readonly onRead?: (frame: Frame, node: Node) => void;
  /** Called with the result of each part of the expression, innermost first. */
  readonly onStep?: (step: Expression, result: readonly Node[]) => void;
  /** The place of a part of the expression, for errors. */
  locate?(span: Span): Location | undefined;
}
