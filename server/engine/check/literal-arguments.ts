import { compileExpression } from '../../fhirpath/compile.js';
import { parseExpression } from '../../language/fhirpath/parse.js';
import { quote } from '../../language/tokens.js';
import { ask, error, type Context, type Finding } from './context.js';
import type { Shape } from './shape.js';

/** The functions of text whose first argument is a regular expression or the name of a format. */
const choosy = new Set(['matches', 'matchesFull', 'replaceMatches', 'encode', 'decode', 'escape', 'unescape']);

/** Why a call fails whatever its input. It is tried on a text too short for any pattern to be slow. */
export function refusedArguments({ map }: Context, name: string, given: readonly Shape[]): Finding | undefined {
  if (!choosy.has(name) || given[0]?.literal === undefined) return undefined;
  const { catalog } = map.linker;
  const call = `''.${name}(${given.map(({ literal = '' }) => quote(literal, "'")).join(', ')})`;
  const scope = { catalog, release: catalog.release, inMap: true, variable: () => undefined };
  const session = { root: undefined, memo: new Map(), warn: () => undefined, trace: () => undefined };
  const { refusal } = ask(() => compileExpression(parseExpression(call), scope)(undefined, { slots: [], session }));
  return refusal && error('value', refusal.message);
}
