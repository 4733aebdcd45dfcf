import { SmelterError, type Issue } from '../model/issue.js';
import { ExactNumber, isJsonObject, objectOf, textOf, type JsonObject, type JsonValue } from '../model/json.js';
import { isPatientId } from './links.js';

export interface LinkRequest {
  readonly patientId: string;
  /** The customer's record, which is the source of the map. */
  readonly record: JsonObject;
  readonly webhook?: string;
}

type Check = readonly [path: string, expected: string, holds: (value: JsonValue | undefined) => boolean];

const optional = (holds: (value: JsonValue) => boolean) => (value: JsonValue | undefined) =>
  value === undefined || value === null || holds(value);
const isText = (value: JsonValue | undefined): boolean => typeof value === 'string';

const checks: readonly Check[] = [
  ['patient.id', "the customer's id of the patient, of 1 to 255 characters", (id) => isPatientId(idText(id))],
  ['webhook', 'a URL', optional(isText)],
];

/** What the default map reads. Another map may take a record of any shape. */
const defaultRecordChecks: readonly Check[] = [
  ['patient.full_name', 'a name', (name) => /\p{L}/u.test(textOf(name) ?? '')],
  ['patient.dob', 'a date such as 1974-12-25, with or without a time', (dob) => isDay(textOf(dob) ?? '')],
  ['patient.contact', 'an object', optional(isJsonObject)],
  ['patient.contact.address', 'text', optional(isText)],
  ['patient.contact.phone', 'text', optional((phone) => idText(phone) !== undefined)],
  ['patient.contact.email', 'text', optional(isText)],
];

/** Refuses a request with all that is wrong with it. */
export function readLinkRequest(body: JsonValue, forDefaultMap: boolean): LinkRequest {
  const at = (path: string): JsonValue | undefined =>
    path.split('.').reduce<JsonValue | undefined>((value, name) => objectOf(value)?.[name], body);
  const issues = [...checks, ...(forDefaultMap ? defaultRecordChecks : [])]
    .filter(([path, , holds]) => !holds(at(path)))
    .map(([path, expected]): Issue => ({
      severity: 'error',
      code: 'invalid',
      message: `${path} must be ${expected}.`,
      path,
    }));
  if (issues.length > 0) throw new SmelterError('usage', issues);
  return {
    patientId: idText(at('patient.id')) ?? '',
    record: objectOf(at('patient')) ?? {},
    webhook: textOf(at('webhook')) || undefined,
  };
}

function idText(id: JsonValue | undefined): string | undefined {
  return typeof id === 'number' || id instanceof ExactNumber ? String(id) : textOf(id);
}

function isDay(text: string): boolean {
  const [, day] = /^(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d.*)?$/.exec(text) ?? [];
  return day !== undefined && new Date(day).toJSON()?.startsWith(day);
}
