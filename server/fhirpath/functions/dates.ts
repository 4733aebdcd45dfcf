import { misfit } from '../context.js';
import {
  printTemporal,
  temporalAt,
  temporalOf,
  zoneMinutes,
  type Temporal,
  type TemporalKind,
} from '../values/temporal.js';
import { ofItem, wrongType, type Family, type FunctionDefinition } from './definition.js';

const parts: Record<TemporalKind, (value: Temporal) => string | undefined> = {
  dateTime: printTemporal,
  date: (value) =>
    value.kind === 'time' ? undefined : printTemporal({ ...value, fields: value.fields.slice(0, 3), fraction: '' }),
  time: (value) => (value.fields.length > 3 ? printTemporal({ ...value, kind: 'time', zone: '' }) : undefined),
};

/** The clock is read once in a run, so that all its expressions agree. */
function clock(kind: TemporalKind): FunctionDefinition {
  return {
    arity: [0, 0],
    returns: kind,
    compile:
      ({ context }) =>
      (_focus, { session: { memo } }) => {
        if (!memo.has(clock)) memo.set(clock, temporalAt(new Date()));
        const now = memo.get(clock) as Temporal;
        // The HL7 engine gives whole seconds, and maps cut the text by position.
        return context.values.of(kind, parts[kind](context.scope.inMap ? { ...now, fraction: '' } : now) ?? '');
      },
  };
}

function component(
  returns: TemporalKind | 'integer' | 'decimal',
  read: (value: Temporal) => string | number | undefined,
): FunctionDefinition {
  return {
    arity: [0, 0],
    returns,
    compile: ofItem((item, _, running) => {
      const value = temporalOf(item);
      if (!value) return misfit(running.context, running.frame, wrongType('a date or a time', item, running));
      const part = read(value);
      return part === undefined ? undefined : running.context.values.of(returns, String(part));
    }),
  };
}

function field(place: number): FunctionDefinition {
  return component('integer', ({ kind, fields }) => (kind === 'time' && place < 3 ? undefined : fields[place]));
}

export const dates: Family = {
  now: clock('dateTime'),
  today: clock('date'),
  timeOfDay: clock('time'),
  yearOf: field(0),
  monthOf: field(1),
  dayOf: field(2),
  hourOf: field(3),
  minuteOf: field(4),
  secondOf: field(5),
  millisecondOf: component('integer', ({ fraction }) =>
    fraction ? Number(fraction.slice(0, 3).padEnd(3, '0')) : undefined,
  ),
  timezoneOffsetOf: component('decimal', ({ zone }) => (zone ? zoneMinutes(zone) / 60 : undefined)),
  dateOf: component('date', parts.date),
  timeOf: component('time', parts.time),
};
