import { failure } from '../../model/issue.js';

/** The parts of a date and time that a text gave, each as FHIR writes it. */
export type DateParts = Partial<
  Record<'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'fraction' | 'zone', string>
>;

type Fields = DateParts & { clockHour?: string; half?: string };

interface FormatCode {
  readonly pattern: string;
  readonly field: keyof Fields;
  /** Gives nothing for a text that fits the pattern and is still wrong. */
  convert?(text: string): string | undefined;
}

const months = 'january february march april may june july august september october november december'.split(' ');
const twoDigits = (value: string | number): string => String(value).padStart(2, '0');

function monthNumber(name: string): string | undefined {
  const index = months.findIndex((month) => month === name.toLowerCase() || month.slice(0, 3) === name.toLowerCase());
  return index < 0 ? undefined : twoDigits(index + 1);
}

/** Only names that mean one offset. CST and IST, for instance, each stand for several. */
const zoneNames: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Z: 'Z',
    UTC: 'Z',
    GMT: 'Z',
    CET: '+01:00',
    CEST: '+02:00',
    EET: '+02:00',
    EEST: '+03:00',
    JST: '+09:00',
    KST: '+09:00',
    AEST: '+10:00',
    AEDT: '+11:00',
    NZST: '+12:00',
    NZDT: '+13:00',
    EST: '-05:00',
    EDT: '-04:00',
    MST: '-07:00',
    MDT: '-06:00',
    PST: '-08:00',
    PDT: '-07:00',
  }),
);

const numeric = (letter: string, field: keyof Fields): [string, FormatCode][] => [
  [letter + letter, { pattern: '\\d\\d', field }],
  [letter, { pattern: '\\d\\d?', field, convert: twoDigits }],
];

const codes: ReadonlyMap<string, FormatCode> = new Map<string, FormatCode>([
  ['yyyy', { pattern: '\\d{4}', field: 'year' }],
  ['yy', { pattern: '\\d\\d', field: 'year', convert: (year) => (year < '50' ? '20' : '19') + year }],
  ['MMMM', { pattern: '[A-Za-z]+', field: 'month', convert: monthNumber }],
  ['MMM', { pattern: '[A-Za-z]{3}', field: 'month', convert: monthNumber }],
  ...numeric('M', 'month'),
  ...numeric('d', 'day'),
  ...numeric('H', 'hour'),
  ...numeric('h', 'clockHour'),
  ...numeric('m', 'minute'),
  ...numeric('s', 'second'),
  ['a', { pattern: '[AaPp][Mm]?', field: 'half', convert: (half) => half.charAt(0).toUpperCase() }],
  ['Z', { pattern: 'Z|[+-]\\d\\d:?\\d\\d', field: 'zone', convert: (zone) => zone.replace(/(\d\d):?(\d\d)/, '$1:$2') }],
  ['z', { pattern: '[A-Za-z][\\w/+-]*', field: 'zone' }],
]);

const tokens = new RegExp(`${[...codes.keys()].join('|')}|S+|[^]`, 'g');

function compileFormat(format: string): { pattern: RegExp; used: FormatCode[] } {
  const used: FormatCode[] = [];
  const source = format.replace(tokens, (token) => {
    const code = token.startsWith('S')
      ? { pattern: `\\d{${token.length}}`, field: 'fraction' as const }
      : codes.get(token);
    if (!code) return token.replace(/[^\w\s]/, '\\$&');
    used.push(code);
    return `(${code.pattern})`;
  });
  return { pattern: new RegExp(`^${source}$`), used };
}

/** The parts of a text in a format such as `dd.MM.yyyy HH:mm`, or nothing if it does not fit. */
export function parseDate(text: string, format: string): DateParts | undefined {
  const { pattern, used } = compileFormat(format);
  const match = pattern.exec(text);
  if (!match) return undefined;
  const fields: Fields = {};
  for (const [index, { field, convert }] of used.entries()) {
    const found = match[index + 1] ?? '';
    if ((fields[field] = convert ? convert(found) : found) === undefined) return undefined;
  }
  const { clockHour, half, ...parts } = fields;
  if (clockHour !== undefined) {
    if (Number(clockHour) < 1 || Number(clockHour) > 12) return undefined;
    parts.hour = half ? twoDigits((Number(clockHour) % 12) + (half === 'P' ? 12 : 0)) : clockHour;
  } else if (half && Number(parts.hour) >= 12 !== (half === 'P')) return undefined;
  if (parts.zone && /^[A-Za-z]/.test(parts.zone)) parts.zone = zoneNames.get(parts.zone) ?? offsetIn(parts.zone, parts);
  return parts;
}

/** The offset that a zone such as `Europe/Zurich` has at a local time. */
function offsetIn(timeZone: string, { year, month = '01', day = '01', hour = '00', minute = '00' }: DateParts): string {
  try {
    if (!timeZone.includes('/')) throw new RangeError();
    const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    const offsetAt = (offset: string): string =>
      /[+-]\d\d:\d\d/.exec(format.format(new Date(`${year}-${month}-${day}T${hour}:${minute}:00${offset}`)))?.[0] ??
      'Z';
    return offsetAt(offsetAt('Z'));
  } catch {
    throw failure(
      'failed',
      `The time zone "${timeZone}" does not give one offset here. Use an offset, or a name such as Europe/Zurich with a full date.`,
    );
  }
}
