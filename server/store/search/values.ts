import { ExactNumber, isJsonObject, objectOf, objectsOf, textOf, type JsonValue } from '../../model/json.js';

/** One value of a search parameter in a resource, in the form in which it is compared. */
export interface SearchValue {
  /** A folded string, a code or a URL. */
  readonly text?: string;
  /** A string as written, a code's folded display, a canonical's version or a quantity's unit. */
  readonly detail?: string;
  readonly system?: string;
  /** Of a composite: one way of writing its first part. The other fields are its second part. */
  readonly context?: string;
  /** The ends of a quantity, or of a time in milliseconds, both included. */
  readonly low?: number;
  readonly high?: number;
}

export type ValueType = 'string' | 'token' | 'uri' | 'reference' | 'date' | 'quantity';

const unbounded = Number.MAX_VALUE;

/** How an element becomes search values, for each type of parameter. */
export const valueReaders: Readonly<Record<ValueType, (element: JsonValue) => SearchValue[]>> = {
  string: (element) => (typeof element === 'string' ? [{ text: fold(element), detail: element }] : []),
  token: tokens,
  uri: canonical,
  reference: (element) => canonical(objectOf(element)?.reference ?? element),
  date: times,
  quantity: quantities,
};

/** Without case and accents. */
export function fold(text: string): string {
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();
}

/** Without what one of the databases cannot hold as text. */
export function storable(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '\ufffd');
}

function tokens(element: JsonValue): SearchValue[] {
  if (typeof element === 'string' || typeof element === 'boolean') return [{ text: String(element) }];
  if (!isJsonObject(element)) return [];
  const code = textOf(element.code ?? element.value);
  const display = textOf(element.display ?? element.text ?? objectOf(element.type)?.text);
  const own = { text: code, system: textOf(element.system), detail: display && fold(display) };
  return [...objectsOf(element.coding).flatMap(tokens), ...(code || display ? [own] : [])];
}

function canonical(element: JsonValue): SearchValue[] {
  if (typeof element !== 'string') return [];
  const [text, detail] = element.split('|');
  return [{ text, detail }];
}

function times(element: JsonValue): SearchValue[] {
  if (typeof element === 'string') return [timeRange(element) ?? []].flat();
  const [start, end] = [objectOf(element)?.start, objectOf(element)?.end].map((time) => timeRange(textOf(time) ?? ''));
  return start || end ? [{ low: start?.low ?? -unbounded, high: end?.high ?? unbounded }] : [];
}

function quantities(element: JsonValue): SearchValue[] {
  if (!isJsonObject(element)) return [];
  const isRange = element.value === undefined;
  const [from, to] = isRange ? [objectOf(element.low), objectOf(element.high)] : [element, element];
  const [low, high] = [from?.value, to?.value].map((value) =>
    typeof value === 'number' || value instanceof ExactNumber ? Number(value.toString()) : undefined,
  );
  if (low === undefined && high === undefined) return [];
  const { code, system, unit } = from ?? to ?? {};
  const units = { text: textOf(code), system: textOf(system), detail: textOf(unit) };
  return [{ ...units, low: low ?? -unbounded, high: high ?? unbounded }];
}

const timePattern = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;

/** The first and last millisecond of a date or time of any precision. Without a zone it is UTC. */
export function timeRange(text: string): { low: number; high: number } | undefined {
  const [, year, month, day, hour, minute, second, fraction, zone = 'Z'] = timePattern.exec(text) ?? [];
  if (!year) return undefined;
  const date = `${year}-${month ?? '01'}-${day ?? '01'}`;
  const milliseconds = (fraction ?? '').slice(0, 3).padEnd(3, '0');
  const low = Date.parse(`${date}T${hour ?? '00'}:${minute ?? '00'}:${second ?? '00'}.${milliseconds}${zone}`);
  // Date takes the 30th of February as a day in March.
  if (Number.isNaN(low) || !new Date(date).toISOString().startsWith(date)) return undefined;
  if (!day) return { low, high: new Date(low).setUTCMonth(month ? Number(month) : 12) - 1 };
  const length = fraction ? 10 ** Math.max(0, 3 - fraction.length) : second ? 1000 : minute ? 60_000 : 86_400_000;
  return { low, high: low + length - 1 };
}
