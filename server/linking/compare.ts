import { objectsOf, textOf, textsOf, type JsonObject } from '../model/json.js';

export type Grade = 'certain' | 'probable' | 'possible';

/**
 * How well a patient that a search returned fits the one that is wanted, or nothing if it is someone else. A search
 * proves nothing: servers match names by prefix, and ignore parameters that they do not know.
 */
export function gradeOf(wanted: JsonObject, found: JsonObject): Grade | undefined {
  const name = nameFit(wanted, found);
  const contact = contactFit(wanted, found);
  const doubted = contradicts(wanted, found);
  if (sharesIdentifier(wanted, found)) return doubted || name === 'different' ? 'possible' : 'certain';
  if (!birthDay(wanted) || birthDay(wanted) !== birthDay(found) || (name !== 'same' && name !== 'close')) {
    return undefined;
  }
  if (doubted || contact === 'different') return 'possible';
  return name === 'same' || contact === 'same' ? 'certain' : 'probable';
}

/** Whether the two differ in something that one person does not have two of. */
export function contradicts(wanted: JsonObject, found: JsonObject): boolean {
  const [born, foundBorn] = [textOf(wanted.birthDate) ?? '', textOf(found.birthDate) ?? ''];
  const genders = [wanted.gender, found.gender];
  const foundIdentifiers = identifiersOf(found);
  const hasOther = ({ system, value }: Identifier): boolean => {
    const ofSystem = foundIdentifiers.filter((one) => one.system === system);
    return ofSystem.length > 0 && ofSystem.every((one) => one.value !== value);
  };
  return (
    !(born.startsWith(foundBorn) || foundBorn.startsWith(born)) ||
    (genders.includes('male') && genders.includes('female')) ||
    identifiersOf(wanted).some(hasOther)
  );
}

interface Identifier {
  readonly system: string;
  readonly value: string;
}

/** An identifier without a system names no one. */
export function identifiersOf(patient: JsonObject): Identifier[] {
  return objectsOf(patient.identifier).flatMap(({ system, value }) =>
    typeof system === 'string' && typeof value === 'string' ? [{ system, value }] : [],
  );
}

/** The birth date, if it is known to the day. */
export function birthDay(patient: JsonObject): string | undefined {
  return /^\d{4}-\d\d-\d\d/.exec(textOf(patient.birthDate) ?? '')?.[0];
}

/** A name from its first given name to its family name, as written. */
export function nameText(name: JsonObject): string {
  return [...textsOf(name.given), ...textsOf(name.family)].join(' ').trim() || (textOf(name.text) ?? '').trim();
}

function sharesIdentifier(wanted: JsonObject, found: JsonObject): boolean {
  const others = identifiersOf(found);
  return identifiersOf(wanted).some((one) => others.some((o) => o.system === one.system && o.value === one.value));
}

type Fit = 'same' | 'close' | 'different' | 'unknown';

function nameFit(wanted: JsonObject, found: JsonObject): Fit {
  const pairs = spellings(wanted).flatMap((one) => spellings(found).map((other) => [one, other] as const));
  if (pairs.length === 0) return 'unknown';
  const equal = pairs.filter(([one, other]) => one.join(' ') === other.join(' '));
  if (equal.length > 0) return equal.some(([one]) => isWholeName(one)) ? 'same' : 'close';
  return pairs.some(([one, other]) => shortens(one, other) || shortens(other, one)) ? 'close' : 'different';
}

/** One word may be a nickname or a maiden name alone, except in the scripts that write a whole name without a space. */
function isWholeName(words: readonly string[]): boolean {
  return words.length > 1 || /[\p{Script=Han}\p{Script=Hangul}]/u.test(words.join(''));
}

/** Each name as its words, without case, punctuation and the accents of Latin letters. */
function spellings(patient: JsonObject): string[][] {
  const plain = (text: string): string =>
    text
      .normalize('NFKD')
      .replace(/(?<=\p{Script=Latin})\p{M}+|['’]/gu, '')
      .toLowerCase();
  return objectsOf(patient.name)
    .flatMap((name) => [nameText(name), ...textsOf(name.text)])
    .map((text) => plain(text).match(/[\p{L}\p{M}\p{N}]+/gu) ?? [])
    .filter((words) => words.length > 0);
}

/** Whether `short` is `long` with middle names left out or cut to their initials. */
function shortens(short: readonly string[], long: readonly string[]): boolean {
  if (short.length < 2 || short[0] !== long[0] || short.at(-1) !== long.at(-1)) return false;
  const middle = long.slice(1, -1);
  return short.slice(1, -1).every((word) => middle.some((other) => word === other || word === other[0]));
}

/** Phone numbers are written with and without their prefixes, so only their ends are compared. */
const contactKeys: Readonly<Record<string, (value: string) => string>> = {
  phone: (value) => value.replace(/\D/g, '').slice(-7),
  email: (value) => value.trim().toLowerCase(),
};

function contactFit(wanted: JsonObject, found: JsonObject): Fit {
  let fit: Fit = 'unknown';
  for (const [system, keyOf] of Object.entries(contactKeys)) {
    const keys = (patient: JsonObject): string[] =>
      objectsOf(patient.telecom)
        .flatMap((point) => (point.system === system ? textsOf(point.value).map(keyOf) : []))
        .filter(Boolean);
    const [ours, theirs] = [keys(wanted), keys(found)];
    if (ours.some((key) => theirs.includes(key))) return 'same';
    if (ours.length > 0 && theirs.length > 0) fit = 'different';
  }
  return fit;
}
