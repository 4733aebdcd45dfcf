import type { Node } from '../../model/node.js';

export type TemporalKind = 'date' | 'dateTime' | 'time';

/** A date, a time or both, to the precision that was written. */
export interface Temporal {
  readonly kind: TemporalKind;
  /** Year, month, day, hour, minute and second, as far as given. A time stands on a fixed day. */
  readonly fields: readonly number[];
  /** The digits after the second's point. */
  readonly fraction: string;
  /** `Z`, `+02:00`, or empty. */
  readonly zone: string;
}

const dateTimeForm =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d)(?::(\d\d)(?::(\d\d)(?:\.(\d+))?)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;
const dayOfTimes = '2000-01-01T';
const widestZone = 14 * 3_600_000;
export const lowestFields = [1, 1, 1, 0, 0, 0];

export function daysInMonth(year: number, month: number): number {
  return new Date(epochOf([year, month + 1, 0])).getUTCDate();
}

export function parseTemporal(kind: TemporalKind, text: string): Temporal | undefined {
  const match = dateTimeForm.exec(kind === 'time' ? dayOfTimes + text : text);
  if (!match) return undefined;
  const fields: number[] = [];
  for (let group = 1; group <= 6 && match[group] !== undefined; group++) fields.push(Number(match[group]));
  const [year = 1, month = 1, day = 1, hour = 0, minute = 0, second = 0] = fields;
  const zone = match[8] ?? '';
  if (month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month))) return undefined;
  if (hour > 23 || minute > 59 || second > 60) return undefined;
  if ((kind === 'date' && fields.length > 3) || (kind === 'time' && zone)) return undefined;
  return { kind, fields, fraction: match[7] ?? '', zone };
}

export function isTemporalKind(kind: string | undefined): kind is TemporalKind {
  return kind === 'date' || kind === 'dateTime' || kind === 'time';
}

export function temporalOf({ type: { primitive }, value }: Node): Temporal | undefined {
  return isTemporalKind(primitive) && value !== undefined ? parseTemporal(primitive, value) : undefined;
}

export function printTemporal({ kind, fields, fraction, zone }: Temporal): string {
  const written = fields.map((field, place) => '--T::'.charAt(place - 1) + String(field).padStart(place ? 2 : 4, '0'));
  const text = written.join('') + (fraction && `.${fraction}`) + (fields.length > 3 ? zone : '');
  return kind === 'time' ? text.slice(dayOfTimes.length) : text;
}

/** Milliseconds since 1970, were the fields in UTC. */
export function epochOf([year = 1, month = 1, day = 1, hour = 0, minute = 0, second = 0]: readonly number[]): number {
  // Date.UTC would read the years 0 to 99 as 1900 to 1999.
  return new Date(0).setUTCFullYear(year, month - 1, day) + ((hour * 60 + minute) * 60 + second) * 1000;
}

export function fieldsAt(epoch: number): number[] {
  const date = new Date(epoch);
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
}

export function zoneMinutes(zone: string): number {
  if (zone.length < 6) return 0;
  return (zone.startsWith('-') ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
}

export function instantOf({ fields, zone }: Temporal): number {
  return epochOf(fields) - zoneMinutes(zone) * 60_000;
}

/** The order of two values, unless their precision or a missing zone leaves it open. */
export function compareTemporals(left: Temporal, right: Temporal): number | undefined {
  let [a, b] = [left.fields, right.fields];
  if (a.length > 3 && b.length > 3 && left.zone !== right.zone) {
    const [from, to] = [instantOf(left), instantOf(right)];
    if (!left.zone || !right.zone) return Math.abs(from - to) > widestZone ? from - to : undefined;
    [a, b] = [fieldsAt(from).slice(0, a.length), fieldsAt(to).slice(0, b.length)];
  }
  for (let place = 0; place < a.length && place < b.length; place++) {
    const difference = (a[place] as number) - (b[place] as number);
    if (difference) return difference;
  }
  return a.length === b.length ? Number(`0.${left.fraction}`) - Number(`0.${right.fraction}`) : undefined;
}

/** The local time, with its zone. */
export function temporalAt(date: Date): Temporal {
  const offset = -date.getTimezoneOffset();
  const [hours, minutes] = [Math.trunc(offset / 60), offset % 60].map((n) => String(Math.abs(n)).padStart(2, '0'));
  return {
    kind: 'dateTime',
    fields: fieldsAt(date.getTime() + offset * 60_000),
    fraction: String(date.getMilliseconds()).padStart(3, '0'),
    zone: `${offset < 0 ? '-' : '+'}${hours}:${minutes}`,
  };
}
