import { compileCondition, compileExpression } from '../../fhirpath/compile.js';
import type { Scope as ExpressionScope } from '../../fhirpath/scope.js';
import type { Expression } from '../../language/fhirpath/expression.js';
import { parseExpression } from '../../language/fhirpath/parse.js';
import type { Constant } from '../../language/structure-map.js';
import { failure } from '../../model/issue.js';
import { locator } from '../../model/location.js';
import type { Node } from '../../model/node.js';
import { withOrigin } from '../copy.js';
import type { LinkedMap } from '../linked-map.js';
import type { Program } from '../program.js';
import type { Frame } from '../run.js';
import { findVariable, orFailLater, type Scope } from '../scope.js';
import type { Site } from '../site.js';

export type Evaluator = (frame: Frame) => readonly Node[];
export type FocusedEvaluator = (focus: Node | undefined, frame: Frame) => readonly Node[];

export const parseInMap = (text: string): Expression => parseExpression(text, { doubleQuotedStrings: true });

export function findConstant(name: string, { map, program }: Pick<Scope, 'map' | 'program'>): Evaluator | undefined {
  const constant = map.map.constants.find((one) => one.name === name);
  return constant && program.constant(constant, map);
}

function expressionScope(text: string, map: LinkedMap, program: Program, scope?: Scope): ExpressionScope {
  const { catalog } = program.linker;
  return {
    catalog,
    release: map.core('target').release,
    inMap: true,
    locate: locator(text),
    variable(name) {
      const variable =
        scope &&
        (findVariable(scope, name, 'source', 'target') ??
          (program.loose ? findVariable(scope, name, 'implicit') : undefined));
      if (!variable) return findConstant(name, { map, program }) as ReturnType<ExpressionScope['variable']>;
      const { slot } = variable;
      return (frame) => frame.slots[slot];
    },
    findType: (name) =>
      map.map.structures.some(({ alias }) => alias === name) ? map.findType(name, 'source') : undefined,
    conformsTo: program.options.conformsTo,
    onRead: program.options.traced ? (frame, node) => (frame as Frame).session.tracer?.read(node, true) : undefined,
  };
}

/** FHIRPath on a focus, whose children hide variables of the same name. */
export function compileFocused(text: string, scope: Scope): FocusedEvaluator {
  return orFailLater(() => compileExpression(parseInMap(text), expressionScope(text, scope.map, scope.program, scope)));
}

/** FHIRPath that starts from variables. `$this` is the current source item. */
export function compileUnfocused(text: string, scope: Scope): Evaluator {
  const evaluate = orFailLater(() =>
    compileExpression(parseInMap(text), {
      ...expressionScope(text, scope.map, scope.program, scope),
      namesAreVariables: true,
    }),
  );
  const slot = scope.item?.slot ?? -1;
  return (frame) => evaluate(frame.slots[slot], frame);
}

/** FHIRPath that gives the items of a source. */
export function compileItems(text: string, site: Site, scope: Scope): Evaluator {
  const evaluate = compileUnfocused(text, scope);
  return (frame) => {
    const run = frame.session;
    frame.site = site;
    run.tracer?.target();
    return run.tracer ? evaluate(frame).map((item) => withOrigin(item, run)) : evaluate(frame);
  };
}

export function compileTest(text: string, scope: Scope): (focus: Node | undefined, frame: Frame) => boolean {
  return orFailLater(() => compileCondition(parseInMap(text), expressionScope(text, scope.map, scope.program, scope)));
}

/** A constant is evaluated on its first use in a run. It sees other constants, and no input. */
export function compileConstant(constant: Constant, map: LinkedMap, program: Program): Evaluator {
  let evaluate: FocusedEvaluator | undefined;
  return (frame) => {
    const { memo } = frame.session;
    const known = memo.get(constant) as readonly Node[] | 'evaluating' | undefined;
    if (known === 'evaluating') throw failure('failed', `The constant "${constant.name}" depends on itself.`);
    if (known) return known;
    const user = frame.site;
    frame.site = { ...user, part: constant, field: 'value' };
    memo.set(constant, 'evaluating');
    evaluate ??= compileExpression(parseInMap(constant.value), expressionScope(constant.value, map, program));
    const items = evaluate(undefined, frame);
    memo.set(constant, items);
    frame.site = user;
    return items;
  };
}
