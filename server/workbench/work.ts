import type { Span } from '../model/issue.js';

/** The path of a release's FHIR base. */
export type Base = 'r4' | 'r4b' | 'r5';

export interface NamedText {
  /** Sent with the text, so that the server names it in each place that it reports. */
  readonly name: string;
  readonly text: string;
}

export interface Settings {
  readonly base: Base;
  readonly format: 'json' | 'xml';
  /** These three are options of `$transform`, and empty if they are not set. */
  readonly group: string;
  readonly profile: string;
  readonly dialect: string;
}

/** All that one run needs. */
export interface Work {
  readonly settings: Settings;
  readonly map: NamedText;
  /** Models, concept maps and imported maps. */
  readonly definitions: readonly NamedText[];
  readonly sources: readonly NamedText[];
}

/** A stretch of the text with this name. */
export interface Place extends Span {
  readonly file: string;
}

export const mapName = 'map';
export const resultName = 'result';

export function sourceName(position: number): string {
  return position === 0 ? 'source' : `source ${position + 1}`;
}
