import type { JavaDefinitions } from '../../bench/peers/java.js';

/** One map and one input, for both engines. Trials in a row that share `definitions` load them once. */
export interface Trial {
  readonly id: string;
  readonly definitions: JavaDefinitions;
  /** A file, or the URL of a map among the definitions. */
  readonly map: string;
  readonly source: string;
  readonly format: 'json' | 'xml';
  /** For a probe: the kind of difference that it shows, or an empty text if the engines must agree. */
  readonly kind?: string;
}

export interface Output {
  readonly output: string;
  /** When it was made, as an ISO time. */
  readonly time: string;
}

/** What an engine made of a trial. */
export type Answer = Output | { readonly refusal: string };
