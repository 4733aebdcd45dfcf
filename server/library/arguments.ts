import { isArrayBuffer, isDate } from 'node:util/types';
import type { Content } from '../formats/content.js';
import { explainOverflow } from '../formats/depth.js';
import { stringifyJson } from '../formats/json-text.js';
import { failure } from '../model/issue.js';
import { ExactNumber, type JsonValue } from '../model/json.js';
import { didYouMean } from '../model/suggestion.js';
import { defaultRunLimits, type TransformOptions as AllOptions } from '../pipeline/request.js';

/** A document as text or bytes, or JSON that is already parsed. */
export type Input = string | Uint8Array | object;

export type TransformOptions = Omit<AllOptions, 'debug' | 'faults'>;

export function contentOf(input: Input): Content {
  if (typeof input === 'string' || ArrayBuffer.isView(input)) return { data: input as string | Uint8Array };
  if (isArrayBuffer(input)) return { data: new Uint8Array(input) };
  if (typeof input !== 'object')
    throw failure('usage', `Expected text, bytes or parsed JSON, and got ${typeof input}.`);
  try {
    const data = checkJson(input) ? stringifyJson(input as JsonValue) : JSON.stringify(input);
    return { data, mediaType: 'application/json' };
  } catch (error) {
    throw explainOverflow(error);
  }
}

/**
 * Refuses what `JSON.stringify` would turn into `null` or `{}` without a word, such as NaN, a Map or a Promise. Tells
 * whether there is an exact number, which saves a second walk.
 */
function checkJson(value: unknown, key?: string): boolean {
  if (typeof value === 'string' || value === null) return false;
  const fault = faultOf(value);
  if (fault)
    throw failure(
      'usage',
      `${key === undefined ? 'The input' : `The input's "${key}"`} is ${fault}, which JSON cannot hold.`,
    );
  if (typeof value !== 'object') return false;
  let isExact = value instanceof ExactNumber;
  if (Array.isArray(value)) for (const item of value) isExact = checkJson(item, key) || isExact;
  else for (const name of Object.keys(value)) isExact = checkJson(Reflect.get(value, name), name) || isExact;
  return isExact;
}

function faultOf(value: unknown): string | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : String(value);
  if (typeof value === 'bigint') return 'a BigInt';
  if (typeof value !== 'object' || value === null) return undefined;
  if ('toJSON' in value) return isDate(value) && Number.isNaN(value.getTime()) ? 'an invalid Date' : undefined;
  return Symbol.toStringTag in value ? `a ${String(value[Symbol.toStringTag])}` : undefined;
}

/** For each option, its values or the name of their type. */
type Expected = Readonly<Record<string, string | readonly string[]>>;

const expectedOptions: Readonly<Record<keyof TransformOptions, Expected[string]>> = {
  format: ['json', 'xml'],
  pretty: 'boolean',
  group: 'string',
  dialect: ['fhircraft'],
  validate: 'boolean',
  profile: 'string',
  explain: 'boolean',
  limits: 'object',
};

const expectedLimits: Expected = Object.fromEntries(Object.keys(defaultRunLimits).map((name) => [name, 'number']));

/** A misspelt `validate` must not let invalid output pass, nor a limit that is `undefined` lift the default. */
export function checkedOptions(options: TransformOptions): TransformOptions {
  const given = checked(options, expectedOptions);
  return given.limits ? { ...given, limits: checked(given.limits, expectedLimits) } : given;
}

function checked<Options extends object>(options: Options, expected: Expected): Options {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const wanted = Object.hasOwn(expected, name) ? expected[name] : undefined;
    if (!wanted) throw failure('usage', `"${name}" is no option.${didYouMean(name, Object.keys(expected))}`);
    if (typeof wanted === 'string' ? typeof value === wanted : wanted.includes(value as string)) continue;
    const what = typeof wanted === 'string' ? `of the type ${wanted}` : `"${wanted.join('" or "')}"`;
    throw failure('usage', `The option "${name}" must be ${what}.`);
  }
  return Object.fromEntries(given) as Options;
}
