import { multiply, rescale, type Decimal } from './decimal.js';
import { daysInMonth, epochOf, fieldsAt, lowestFields, type Temporal } from './temporal.js';

const day = 86_400_000;

/** FHIRPath's calendar durations. `field` is the place in `Temporal.fields` that each one moves. */
export const calendarUnits = [
  { name: 'year', ucum: 'a', field: 0, milliseconds: 365 * day },
  { name: 'month', ucum: 'mo', field: 1, milliseconds: 30 * day },
  { name: 'week', ucum: 'wk', field: 2, milliseconds: 7 * day },
  { name: 'day', ucum: 'd', field: 2, milliseconds: day },
  { name: 'hour', ucum: 'h', field: 3, milliseconds: 3_600_000 },
  { name: 'minute', ucum: 'min', field: 4, milliseconds: 60_000 },
  { name: 'second', ucum: 's', field: 5, milliseconds: 1000 },
  { name: 'millisecond', ucum: 'ms', field: 5, milliseconds: 1 },
] as const;

export type CalendarUnit = (typeof calendarUnits)[number];

export function calendarUnit(word: string): CalendarUnit | undefined {
  return calendarUnits.find(({ name }) => word === name || word === `${name}s`);
}

/** Whether the unit is as long as its UCUM namesake. Years and months vary. */
export function isDefinite(unit: CalendarUnit): boolean {
  return unit.field > 1;
}

/**
 * Moves a value by a duration, keeping its precision and zone. The `fhirpath` package cannot do this for us: it moves
 * the result to the machine's zone, and misreads a second's fraction unless that has three digits.
 */
export function addDuration(value: Temporal, amount: Decimal, unit: CalendarUnit): Temporal | undefined {
  const last = value.fields.length - 1;
  const whole = Number(rescale(amount, 0, 'truncate').units);
  const thousandths = Number(rescale(multiply(amount, { units: 1000n, scale: 0 }), 0).units);
  const milliseconds = unit.name === 'second' ? thousandths : whole * unit.milliseconds;
  // A duration finer than the value counts in whole steps of the value's last field.
  const step = calendarUnits.findLast(({ field, name }) => field === last && name !== 'millisecond')?.milliseconds ?? 1;
  const steps = Math.trunc(milliseconds / step);
  let moved: Temporal;
  if (unit.name === 'year') moved = addMonths(value, whole * 12);
  else if (unit.name === 'month') moved = addMonths(value, last === 0 ? Math.trunc(whole / 12) * 12 : whole);
  else if (last < 2) moved = addMonths(value, last === 0 ? steps * 12 : steps);
  else moved = addMilliseconds(value, value.fraction ? milliseconds : steps * step);
  const [year = NaN] = moved.fields;
  return year >= 1 && year <= 9999 ? moved : undefined;
}

function addMonths(value: Temporal, months: number): Temporal {
  const [year = 1, month = 1, dayOfMonth = 1, ...time] = value.fields;
  const [newYear = NaN, newMonth = NaN] = fieldsAt(epochOf([year, month + months]));
  const fields = [newYear, newMonth, Math.min(dayOfMonth, daysInMonth(newYear, newMonth)), ...time];
  return { ...value, fields: fields.slice(0, value.fields.length) };
}

function addMilliseconds(value: Temporal, milliseconds: number): Temporal {
  const { kind, fields, fraction } = value;
  const start = epochOf(fields) + Number(fraction.slice(0, 3).padEnd(3, '0'));
  const epoch = start + (kind === 'time' ? milliseconds % day : milliseconds);
  const moved = fieldsAt(epoch).slice(0, fields.length);
  const digits = String(new Date(epoch).getUTCMilliseconds()).padStart(3, '0') + fraction.slice(3);
  return {
    ...value,
    fields: kind === 'time' ? [...fields.slice(0, 3), ...moved.slice(3)] : moved,
    fraction: milliseconds % 1000 === 0 ? fraction : digits,
  };
}

/** The count of digits with which a value is written, which is how FHIRPath states precision. */
export function precisionOf({ kind, fields, fraction }: Temporal): number {
  return fields.length * 2 + 2 + fraction.length - (kind === 'time' ? 8 : 0);
}

/** The first or last moment that a value may stand for, written with this many digits. */
export function temporalBoundary(value: Temporal, side: 'low' | 'high', precision?: number): Temporal | undefined {
  const { kind } = value;
  const greatest = kind === 'date' ? 8 : 17;
  const digits = precision === undefined ? greatest : precision + (kind === 'time' ? 8 : 0);
  if (digits > greatest || ![4, 6, 8, 10, 12, 14, 17].includes(digits)) return undefined;
  if (kind === 'time' && digits <= 8) return undefined;
  const [year = 1, month = 12] = value.fields;
  const rest = side === 'low' ? lowestFields : [year, 12, daysInMonth(year, month), 23, 59, 59];
  const outermostZone = side === 'low' ? '+14:00' : '-12:00';
  return {
    kind,
    fields: rest.map((field, place) => value.fields[place] ?? field).slice(0, Math.floor(digits / 2) - 1),
    fraction: digits === 17 ? value.fraction.slice(0, 3).padEnd(3, side === 'low' ? '0' : '9') : '',
    zone: kind === 'dateTime' ? value.zone || outermostZone : '',
  };
}
