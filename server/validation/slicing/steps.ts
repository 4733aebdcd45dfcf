import type { Expression } from '../../language/fhirpath/expression.js';
import { parseExpression } from '../../language/fhirpath/parse.js';
import { SmelterError } from '../../model/issue.js';

/** One step of the small part of FHIRPath that a discriminator may use. */
export type Step =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'extension'; readonly url: string }
  | { readonly kind: 'ofType'; readonly type: string }
  | { readonly kind: 'resolve' };

/** Nothing if the path is not one that a discriminator may have. */
export function parseSteps(path: string): Step[] | undefined {
  try {
    return stepsOf(parseExpression(path.replaceAll('[x]', '')));
  } catch (error) {
    if (error instanceof SmelterError) return undefined;
    throw error;
  }
}

function stepsOf(expression: Expression | undefined): Step[] | undefined {
  if (!expression || (expression.kind === 'special' && expression.name === '$this')) return [];
  const step = lastStep(expression);
  const before = stepsOf(
    'operand' in expression ? expression.operand : 'input' in expression ? expression.input : undefined,
  );
  return step && before && [...before, step];
}

function lastStep(expression: Expression): Step | undefined {
  if (expression.kind === 'name') return { kind: 'name', name: expression.name };
  if (expression.kind === 'type' && expression.operator === 'as') return { kind: 'ofType', type: expression.type };
  if (expression.kind !== 'call') return undefined;
  const {
    name,
    arguments: [argument],
  } = expression;
  if (name === 'resolve') return { kind: 'resolve' };
  if (name === 'extension' && argument?.kind === 'literal') return { kind: 'extension', url: argument.value };
  const isCast = name === 'ofType' || name === 'as';
  return isCast && argument?.kind === 'name' ? { kind: 'ofType', type: argument.name } : undefined;
}
