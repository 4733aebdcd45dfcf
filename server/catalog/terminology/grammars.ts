import type { Membership } from './code-set.js';

const mediaType = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+\s*(;|$)/;
const languageTag = /^([a-z]{2,3}|[xi](?=-))(-[a-z0-9]{1,8})*$/i;

/** The code systems that no resource lists, but whose codes can be told by their form. */
export const grammars: ReadonlyMap<string, (code: string) => Membership> = new Map([
  ['urn:ietf:bcp:13', (code: string): Membership => mediaType.test(code)],
  ['urn:ietf:bcp:47', (code) => languageTag.test(code)],
  ['urn:ietf:rfc:3986', (code) => /^[a-z][a-z0-9+.-]*:\S+$/i.test(code)],
  ['urn:iso:std:iso:4217', (code) => /^[A-Z]{3}$/.test(code) && hasName('currency', code)],
  ['urn:iso:std:iso:3166', isCountry],
]);

function isCountry(code: string): Membership {
  if (/^[A-Z]{2}$/.test(code)) return notCountries.has(code) ? false : hasName('region', code) === true;
  return /^([A-Z]{3}|\d{3})$/.test(code) && { unknown: 'Only the two-letter country codes of ISO 3166 are built in.' };
}

/** Regions that Unicode names, and to which ISO 3166 assigns no code. */
const notCountries = new Set(
  'AC AN BU CP CQ CS DD DG DY EA EU EZ FX HV IC NH QO RH SU TA TP UK UN VD XA XB XK YD YU ZR ZZ'.split(' '),
);

const names: Partial<Record<'currency' | 'region', Intl.DisplayNames>> = {};

/** Node's Unicode data may be older than a code. */
function hasName(type: 'currency' | 'region', code: string): Membership {
  const name = (names[type] ??= new Intl.DisplayNames('en', { type, fallback: 'none' })).of(code);
  return name !== undefined || { unknown: `The ${type} code is well formed, but is not in the built-in list.` };
}
