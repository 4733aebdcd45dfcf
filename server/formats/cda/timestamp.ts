const v3Timestamp = /^(\d{4})(?:(\d\d)(?:(\d\d)(?:(\d\d)(?:(\d\d)(?:(\d\d)(\.\d+)?)?)?)?)?)?(Z|[+-]\d\d(?::?\d\d)?)?$/;
const fhirDateTime =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;

/** `202403051430+0100` gives `2024-03-05T14:30:00+01:00`. A plain date loses its zone, and other text stays. */
export function fromV3Timestamp(text: string): string {
  const [, year, month, day, hour, minute = '00', second = '00', fraction = '', zone = ''] =
    v3Timestamp.exec(text) ?? [];
  if (!year || !within(month, 1, 12) || !within(day, 1, 31) || !within(hour, 0, 23)) return text;
  if (!within(minute, 0, 59) || !within(second, 0, 60)) return text;
  const date = year + (month ? `-${month}` : '') + (day ? `-${day}` : '');
  if (!hour) return date;
  const offset = zone.length < 3 ? zone : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`;
  return `${date}T${hour}:${minute}:${second}${fraction}${offset}`;
}

/** CDA's schema has no `Z`, so UTC is written `+0000`. */
export function toV3Timestamp(text: string): string {
  const parts = fhirDateTime.exec(text);
  return parts ? parts.slice(1).join('').replace(':', '').replace('Z', '+0000') : text;
}

function within(digits: string | undefined, least: number, most: number): boolean {
  return digits === undefined || (Number(digits) >= least && Number(digits) <= most);
}
