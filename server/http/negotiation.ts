import { parse } from 'content-type';
import { findRelease, type Release } from '../model/release.js';
import { HttpError } from './http-error.js';

export type Format = 'json' | 'xml' | 'fml';

export interface Wanted {
  /** Absent if the client leaves it open. */
  readonly format?: Format;
  /** The client's own name for the format, which the reply then carries. */
  readonly mediaType?: string;
}

const formats = new Map<string, Format>([
  ['application/fhir+json', 'json'],
  ['application/json', 'json'],
  ['application/json+fhir', 'json'],
  ['application/fhir+xml', 'xml'],
  ['application/xml', 'xml'],
  ['application/xml+fhir', 'xml'],
  ['text/xml', 'xml'],
  ['text/fhir-mapping', 'fml'],
]);

/** Wildcards, and the types that single routes answer with. */
const otherwiseServed = /\*|json|gzip|octet-stream|text\/plain/;

/** By `_format`, then `Accept`. Nothing, if the client takes no format that Smelter writes. */
export function negotiate(parameter: string | null, accept = '*/*'): Wanted | undefined {
  if (parameter) {
    // A `+` that was not escaped arrives as a space.
    const name = parse(parameter).type.replace(' ', '+');
    if (name === 'json' || name === 'xml' || name === 'fml') return { format: name };
    return choose([name]);
  }
  if (accept === '*/*' || accept.trim() === '') return {};
  const offers = accept.split(',').map((offer) => parse(offer));
  const weight = ({ parameters }: (typeof offers)[number]): number => Number(parameters.q ?? 1);
  const ranked = offers.filter((offer) => weight(offer) > 0).sort((a, b) => weight(b) - weight(a));
  return choose(ranked.map(({ type }) => type));
}

function choose(ranked: readonly string[]): Wanted | undefined {
  const mediaType = ranked.find((type) => formats.has(type));
  if (mediaType) return { format: formats.get(mediaType), mediaType };
  return ranked.some((type) => otherwiseServed.test(type)) ? {} : undefined;
}

export function mediaTypeOf(format: Format, wanted: Wanted, isResource = true): string {
  const usual = format === 'fml' ? 'text/fhir-mapping' : `application/${isResource ? 'fhir+' : ''}${format}`;
  return `${(wanted.format === format && wanted.mediaType) || usual}; charset=utf-8`;
}

/** The release that a header's `fhirVersion` parameter names. */
export function releaseIn(header: string | undefined, status: 406 | 415): Release | undefined {
  const version = header?.includes(';') ? /;\s*fhirVersion="?([^;,"\s]+)/i.exec(header)?.[1] : undefined;
  const release = version === undefined ? undefined : findRelease(version);
  if (version === undefined || (release && release !== '3.0')) return release;
  throw new HttpError(status, 'not-supported', `fhirVersion=${version} is not served here. Use 4.0, 4.3 or 5.0.`);
}
