import type { Node } from '../../model/node.js';
import { misfit, valued, type Context } from '../context.js';
import { firstOf, type Items } from '../items.js';
import { checkSize } from '../size.js';
import { patternCache, substitution } from '../values/patterns.js';
import { integerArgument, ofItem, ofValues, textArgument, textOfItem, wrongType } from './definition.js';
import type { Call, Family, FunctionDefinition, Running } from './definition.js';

type Result = string | number | boolean | string[] | undefined;

function itemsOfResult(result: Result, { values }: Context): Items {
  if (typeof result === 'boolean') return values.boolean(result);
  if (typeof result === 'number') return values.integer(result);
  return Array.isArray(result) ? result.map((text) => values.of('string', text)) : values.string(result);
}

function ofText(
  apply: (text: string, given: readonly Node[], running: Running) => Result,
  required?: number,
): FunctionDefinition['compile'] {
  return ofItem((item, given, running) => {
    const text = textOfItem(item, running.context);
    if (text === undefined) return misfit(running.context, running.frame, wrongType('a string', item, running));
    const complex = given.find((argument) => !argument.type.primitive);
    if (complex) return misfit(running.context, running.frame, wrongType('a string', complex, running));
    checkSize(text, 'characters');
    return itemsOfResult(apply(text, given, running), running.context);
  }, required);
}

/** A function of a string whose arguments are strings too. */
export function textFunction(
  count: number,
  returns: 'string' | 'integer' | 'boolean',
  apply: (text: string, first: string, second: string, running: Running) => Result,
): FunctionDefinition {
  return {
    arity: [count, count],
    returns,
    compile: ofText((text, given, running) =>
      apply(text, textArgument(given[0], running), textArgument(given[1], running), running),
    ),
  };
}

/** In a map the function looks at the first of several items, as it does in the HL7 engine. */
function ofFirstInMap(definition: FunctionDefinition): FunctionDefinition {
  const ofFirst = (call: Call): Call => ({
    ...call,
    input: (focus, frame, locals) => firstOf(call.input(focus, frame, locals)),
  });
  return { ...definition, compile: (call) => definition.compile(call.context.scope.inMap ? ofFirst(call) : call) };
}

function matching(anchored: (pattern: string) => string): FunctionDefinition {
  return {
    arity: [1, 2],
    returns: 'boolean',
    compile(call) {
      const regExp = patternCache(call.context, anchored);
      return ofText((text, [pattern, flags], running) =>
        regExp(textArgument(pattern, running), textArgument(flags, running)).test(text),
      )(call);
    },
  };
}

const hasSurrogates = /[\uD800-\uDFFF]/;

/** FHIRPath counts characters, of which some take two of JavaScript's units. */
function lengthOf(text: string): number {
  return hasSurrogates.test(text) ? [...text].length : text.length;
}

function positionIn(text: string, index: number): number {
  return index <= 0 ? index : lengthOf(text.slice(0, index));
}

const substring = ofText((text, [from, length], running) => {
  const start = integerArgument(from as Node, running);
  if (start < 0 || start >= lengthOf(text)) return undefined;
  const end = length && start + Math.max(0, integerArgument(length, running));
  return hasSurrogates.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);
}, 1);

export const strings: Family = {
  indexOf: ofFirstInMap(textFunction(1, 'integer', (text, part) => positionIn(text, text.indexOf(part)))),
  lastIndexOf: textFunction(1, 'integer', (text, part) => positionIn(text, text.lastIndexOf(part))),
  substring: { arity: [1, 2], returns: 'string', compile: substring },
  startsWith: ofFirstInMap(textFunction(1, 'boolean', (text, prefix) => text.startsWith(prefix))),
  endsWith: ofFirstInMap(textFunction(1, 'boolean', (text, suffix) => text.endsWith(suffix))),
  contains: textFunction(1, 'boolean', (text, part) => text.includes(part)),
  upper: textFunction(0, 'string', (text) => text.toUpperCase()),
  lower: textFunction(0, 'string', (text) => text.toLowerCase()),
  replace: textFunction(2, 'string', (text, part, substitute) =>
    (part ? text.split(part) : ['', ...text, '']).join(substitute),
  ),
  matches: matching((pattern) => pattern),
  matchesFull: matching((pattern) => `(?<![^])(?:${pattern})(?![^])`),
  replaceMatches: {
    arity: [2, 3],
    returns: 'string',
    compile(call) {
      const regExp = patternCache(call.context, (pattern) => pattern, 'g');
      return ofText((text, given, running) => {
        const [pattern = '', substitute = '', flags = ''] = given.map((node) => textArgument(node, running));
        return pattern ? text.replace(regExp(pattern, flags), substitution(substitute)) : text;
      })(call);
    },
  },
  length: textFunction(0, 'integer', lengthOf),
  toChars: { ...textFunction(0, 'string', (text) => [...text]), many: true },
  trim: textFunction(0, 'string', (text) => text.trim()),
  split: {
    ...textFunction(1, 'string', (text, separator) => (separator ? text.split(separator) : [...text])),
    many: true,
  },
  join: {
    arity: [0, 1],
    returns: 'string',
    compile: ofValues((items, [separator], running) => {
      const texts = items.filter(valued).map((item) => textArgument(item, running));
      // In a map, as in the HL7 engine, no items give an empty text: `given.join(' ') + family` keeps the family name.
      if (texts.length === 0 && !running.context.scope.inMap) return undefined;
      return running.context.values.string(texts.join(textArgument(separator, running)));
    }),
  },
};
