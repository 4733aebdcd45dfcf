import type { Expression } from '../../server/language/fhirpath/expression.js';
import { parseExpression } from '../../server/language/fhirpath/parse.js';
import type { MapPart, Parameter, ParsedMap, Rule } from '../../server/language/structure-map.js';
import type { Location, Span } from '../../server/model/issue.js';

export const mistakeKinds = ['element', 'variable', 'group', 'type', 'argument'] as const;

/** A name to misspell, or an argument to drop with its comma. */
export interface Spot extends Span {
  readonly kind: (typeof mistakeKinds)[number];
  readonly line: number;
}

/** Every place where a map uses a name or passes an argument, found from its syntax alone. */
export function findSpots(parsed: ParsedMap): Spot[] {
  const spots: Spot[] = [];
  const add = (kind: Spot['kind'], place: Location | undefined): void => {
    if (!place) return;
    for (const { 0: word, index } of parsed
      .text()
      .slice(place.start, place.end)
      .matchAll(/[A-Za-z]\w*/g)) {
      spots.push({ kind, line: place.line, start: place.start + index, end: place.start + index + word.length });
    }
  };
  const addField = <T extends MapPart>(kind: Spot['kind'], part: T, field: keyof T & string): void => {
    if (part[field] !== undefined) add(kind, parsed.locate(part, field));
  };
  const addExpression = (part: MapPart, field: string, text: string | undefined): void => {
    if (text === undefined) return;
    for (const [kind, span] of namesIn(parseExpression(text, { doubleQuotedStrings: true })))
      add(kind, parsed.locate(part, field, span));
  };
  const addArguments = (parameters: readonly Parameter[], inParentheses: boolean): void => {
    const places = parameters.map((parameter) => parsed.locate(parameter));
    parameters.forEach((parameter, index) => {
      const [before, place, after] = [places[index - 1], places[index], places[index + 1]];
      if (parameter.kind === 'variable') add('variable', place);
      if (parameter.kind === 'expression') addExpression(parameter, 'text', parameter.text);
      if (!place || !inParentheses) return;
      spots.push({
        kind: 'argument',
        line: place.line,
        start: before?.end ?? place.start,
        end: before ? place.end : (after?.start ?? place.end),
      });
    });
  };
  const addRule = ({ sources, targets, dependents, rules }: Rule): void => {
    for (const source of sources) {
      if (source.context.startsWith('@')) addExpression(source, 'element', source.element);
      addField('type', source, 'type');
      for (const field of ['condition', 'check', 'logMessage'] as const) addExpression(source, field, source[field]);
    }
    for (const part of [...sources, ...targets].filter(({ context }) => !context?.startsWith('@'))) {
      addField('variable', part, 'context');
      addField('element', part, 'element');
    }
    for (const target of targets) {
      const { transform, parameters } = target;
      addArguments(
        parameters,
        transform !== undefined && parsed.text().startsWith(`${transform}(`, parsed.locate(target, 'transform')?.start),
      );
      const typeName = transform === 'create' ? parameters[0] : transform === 'cast' ? parameters[1] : undefined;
      if (typeName?.kind === 'literal') add('type', parsed.locate(typeName));
    }
    for (const dependent of dependents) {
      addField('group', dependent, 'name');
      addArguments(dependent.parameters, true);
    }
    rules.forEach(addRule);
  };
  for (const group of parsed.map.groups) {
    addField('group', group, 'extends');
    for (const input of group.inputs) addField('type', input, 'type');
    group.rules.forEach(addRule);
  }
  return spots;
}

function namesIn(node: Expression): [Spot['kind'], Span][] {
  const {
    input,
    index,
    operand,
    left,
    right,
    arguments: given = [],
  } = node as Partial<
    Record<'input' | 'index' | 'operand' | 'left' | 'right', Expression> & { arguments: Expression[] }
  >;
  const below = [input, index, operand, left, right, ...given].flatMap((child) => (child ? namesIn(child) : []));
  if (node.kind === 'name')
    return [...below, [/^[A-Z]/.test(node.name) ? 'type' : input ? 'element' : 'variable', node]];
  return node.kind === 'variable' || node.kind === 'type' ? [...below, [node.kind, node]] : below;
}

/** The text with a mistake at a spot. `choose(n)` gives a whole number below n. */
export function seedMistake(text: string, { kind, start, end }: Spot, choose: (count: number) => number): string {
  const word = text.slice(start, end);
  return text.slice(0, start) + (kind === 'argument' ? '' : misspell(word, choose)) + text.slice(end);
}

function misspell(word: string, choose: (count: number) => number): string {
  const at = choose(word.length);
  const [before, letter, after] = [word.slice(0, at), word.charAt(at), word.slice(at + 1)];
  const slips = [
    before + after,
    before + letter + letter + after,
    before + after.charAt(0) + letter + after.slice(1),
    before + (letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase()) + after,
    before + 'abcdefghijklmnopqrstuvwxyz'.charAt(choose(26)) + after,
  ].filter((slip) => slip !== word && /^[A-Za-z]/.test(slip));
  return slips[choose(slips.length)] ?? word + word;
}
