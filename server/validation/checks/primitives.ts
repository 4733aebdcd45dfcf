import { isCalendarDate, quoted } from '../../engine/primitive-text.js';
import type { Node } from '../../model/node.js';
import type { Type } from '../../model/type.js';
import { blame, type Check, type CheckCompiler } from '../run.js';

interface Format {
  readonly expected: string;
  accepts(text: string): boolean;
}

const year = String.raw`(?!0000)\d{4}`;
const month = '-(0[1-9]|1[0-2])';
const day = String.raw`-(0[1-9]|[12]\d|3[01])`;
const time = String.raw`([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?`;
const zone = String.raw`(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))`;

function matching(pattern: string, expected: string): Format {
  const whole = new RegExp(`^(?:${pattern})$`);
  return { expected, accepts: (text) => whole.test(text) };
}

function calendar(pattern: string, expected: string): Format {
  const format = matching(pattern, `${expected}, on a day that exists`);
  return { ...format, accepts: (text) => format.accepts(text) && dayExists(text) };
}

function dayExists(text: string): boolean {
  const dayOfMonth = Number(text.slice(8, 10));
  return !(dayOfMonth > 28) || isCalendarDate(Number(text.slice(0, 4)), Number(text.slice(5, 7)), dayOfMonth);
}

function whole(min: bigint, max: bigint): Format {
  return {
    expected: `a whole number from ${min} to ${max}`,
    accepts: (text) => /^(0|[-+]?[1-9]\d{0,18})$/.test(text) && BigInt(text) >= min && BigInt(text) <= max,
  };
}

function isBase64(text: string): boolean {
  const compact = text.replace(/\s+/g, '');
  return compact.length > 0 && compact.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(compact.replace(/==?$/, ''));
}

export const oid = matching(String.raw`urn:oid:[0-2](\.(0|[1-9]\d*))+`, 'urn:oid: and numbers with dots between them');
export const uuid = matching(
  'urn:uuid:[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}',
  'urn:uuid: and a UUID in lower case',
);
const uri: Format = { expected: 'a URI, with no white space', accepts: (text) => !/[ \t\r\n]/.test(text) };
const longestString = 1024 * 1024;
const string: Format = {
  expected: `at most ${longestString} characters, and no control characters but tabs and line ends`,
  // eslint-disable-next-line no-control-regex -- these are what it looks for
  accepts: (text) => text.length <= longestString && !/[\x00-\x08\x0b\x0c\x0e-\x1f]/.test(text),
};
const id = matching(String.raw`[A-Za-z0-9.\-]{1,64}`, 'up to 64 letters, digits, "-" and "."');

const formats: ReadonlyMap<string, Format> = new Map(
  Object.entries({
    boolean: matching('true|false', 'true or false'),
    integer: whole(-(2n ** 31n), 2n ** 31n - 1n),
    unsignedInt: whole(0n, 2n ** 31n - 1n),
    positiveInt: whole(1n, 2n ** 31n - 1n),
    integer64: whole(-(2n ** 63n), 2n ** 63n - 1n),
    decimal: matching(String.raw`-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?`, 'a number such as 1.50'),
    date: calendar(`${year}(${month}(${day})?)?`, 'YYYY, YYYY-MM or YYYY-MM-DD'),
    dateTime: calendar(`${year}(${month}(${day}(T${time}${zone})?)?)?`, 'a date, or YYYY-MM-DDThh:mm:ss with a zone'),
    instant: calendar(`${year}${month}${day}T${time}${zone}`, 'YYYY-MM-DDThh:mm:ss with a zone'),
    time: matching(time, 'hh:mm:ss'),
    code: {
      expected: 'no white space but single spaces between words',
      accepts: (text: string) => !/^ | $| {2}|[\t\r\n]/.test(text),
    },
    base64Binary: { expected: 'base64, in groups of four characters', accepts: isBase64 },
    id,
    oid,
    uuid,
    uri,
    string,
  }),
);

/** A v3 timestamp may stop at any unit, and need not have a zone. */
const v3Timestamp = calendar(
  String.raw`${year}(${month}(${day}(T([01]\d|2[0-3])(:[0-5]\d(:([0-5]\d|60)(\.\d+)?)?)?)?)?)?${zone}?`,
  'a timestamp such as 20240131093000+0100',
);

/** CDA declares its `ID` attributes as `id`, but they are XML's. */
const xmlName: Format = {
  expected: 'an XML name, which starts with a letter or "_"',
  accepts: (text) => /^[\p{L}_][\p{L}\p{N}._-]*$/u.test(text),
};

function formatOf(type: Type | undefined): Format | undefined {
  return type && (formats.get(type.name) ?? formatOf(type.base));
}

/** Whether a node is the item of an element, without a search among its parent's elements. */
function isItemOf(node: Node, name: string): boolean {
  const element = node.parent?.type.element(name);
  const slot = element && node.parent?.children?.[element.index];
  return slot === node || (Array.isArray(slot) && slot[0] === node);
}

/** Some places have a format that their type does not show. Each release mistypes one of the two kinds of `id`. */
function formatAt(node: Node, format: Format): Format {
  const owner = node.parent?.type;
  if (owner?.kind === 'logical') {
    if (format === id && isItemOf(node, 'ID')) return xmlName;
    return owner.elements.some(({ name, facts }) => facts.v3Date && isItemOf(node, name)) ? v3Timestamp : format;
  }
  if ((format !== string && format !== id) || !isItemOf(node, 'id')) return format;
  return owner?.kind === 'resource' ? id : string;
}

export const primitiveFormat: CheckCompiler = ({ type, plans, rules }) => {
  if (!type.primitive) return [];
  const typeFormat = formatOf(type);
  const check: Check = (node, run) => {
    const { value } = node;
    if (value === '') run.error(node, 'value', 'A value cannot be empty. Leave the element out instead.');
    if (!value || !typeFormat) return;
    const format = formatAt(node, typeFormat);
    if (format.accepts(value)) return;
    const name = format === id ? 'id' : type.name;
    run.error(node, 'value', `${quoted(value)} is not a valid ${name}: expected ${format.expected}.`);
  };
  const demanding = plans.find((plan) => plan.mustHaveValue || (plan.children.get('value')?.min ?? 0) > 0);
  if (!demanding) return [check];
  const message = `${demanding.path} must have a value, and not only extensions${blame(demanding, rules)}.`;
  return [check, (node, run) => node.value === undefined && run.error(node, 'required', message)];
};
