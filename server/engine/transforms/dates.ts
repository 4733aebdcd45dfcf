import { failure } from '../../model/issue.js';
import { quoted, validText } from '../primitive-text.js';
import { parseDate, type DateParts } from './date-format.js';
import { optional, targetType, text, transform, type Transform } from './transform.js';

type DateType = 'date' | 'dateTime' | 'time';

const fhirForm =
  /^(?:(?<year>\d{4})(?:-(?<month>\d\d)(?:-(?<day>\d\d))?)?)?(?:(?:^|T)(?<hour>\d\d):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d+))?)?(?<zone>Z|[+-]\d\d:\d\d)?)?$/;

/** Nothing if a part is missing that a later part needs. */
function print(
  type: DateType,
  { year, month, day, hour, minute, second, fraction, zone = '' }: DateParts,
): string | undefined {
  if ((minute && !hour) || (second && !minute) || (fraction && !second)) return undefined;
  const time = hour && `${hour}:${minute ?? '00'}:${second ?? '00'}${fraction ? `.${fraction}` : ''}`;
  if (type === 'time') return time;
  if (!year || (day && !month)) return undefined;
  const date = [year, month, day].filter(Boolean).join('-');
  return type === 'dateTime' && time ? `${date}T${time}${zone}` : date;
}

function fromText(type: DateType): Transform {
  return transform({
    summary: `A ${type} from a text in a format such as dd.MM.yyyy HH:mm; with no format, in FHIR's.`,
    parameters: [text('source'), optional(text('format'))],
    returns: type,
    apply([source, format], run) {
      const parts = format === undefined ? fhirForm.exec(source)?.groups : parseDate(source, format);
      const printed = parts && print(type, parts);
      const value = printed && validText(printed, targetType(run, type));
      if (value) return value;
      throw failure(
        'failed',
        `${quoted(source)} is not a ${type} in ${format === undefined ? "FHIR's format" : `the format ${format}`}.`,
      );
    },
  });
}

function minutesOf(offset: string): number {
  if (offset === 'Z') return 0;
  const [, sign, hours, minutes] = /^([+-])(0\d|1[0-4]):?([0-5]\d)$/.exec(offset) ?? [];
  if (!sign) throw failure('failed', `${quoted(offset)} is not an offset such as +02:00.`);
  return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
}

function fromUnix(type: DateType): Transform {
  return transform({
    summary: `A ${type} from seconds since 1970, at an offset such as +02:00; with no offset, in UTC.`,
    parameters: [text('seconds'), optional(text('offset'))],
    returns: type,
    apply([seconds, offset = 'Z']) {
      const local = new Date(Math.round(Number(seconds) * 1000) + minutesOf(offset) * 60_000);
      const year = local.getUTCFullYear();
      if (!/^-?\d+(\.\d+)?$/.test(seconds) || !(year >= 1 && year <= 9999)) {
        throw failure(
          'failed',
          `${quoted(seconds)} is not a number of seconds since 1970 that gives a year up to 9999.`,
        );
      }
      const parts = fhirForm.exec(local.toISOString().replace('.000', ''))?.groups;
      return print(type, { ...parts, zone: offset.replace(/(\d\d):?(\d\d)/, '$1:$2') });
    },
  });
}

export const toDateTime = fromText('dateTime');
export const toDate = fromText('date');
export const toTime = fromText('time');
export const unixToDateTime = fromUnix('dateTime');
export const unixToDate = fromUnix('date');
export const unixToTime = fromUnix('time');

export const dateOp = transform({
  summary: 'Has no definition, and always fails.',
  parameters: [optional(text('argument'))],
  repeats: true,
  apply() {
    throw failure(
      'failed',
      'dateOp() has no definition in any FHIR release. Use toDate(), toDateTime() or toTime() to parse a date, or FHIRPath such as (d + 3 days) to calculate one.',
    );
  },
});
