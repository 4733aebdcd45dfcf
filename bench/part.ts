import type { Installed, Peer } from './peers/peer.js';
import type { Figure } from './rounds.js';

export interface Setting {
  readonly corpus: string | undefined;
  /** The other engines, each with what came of installing it. Empty unless they were asked for. */
  readonly peers: ReadonlyMap<Peer, Installed | Error>;
  /** Chooses workloads by name. */
  readonly workloads: RegExp;
}

export interface Target {
  readonly measure: string;
  readonly wanted: string;
  readonly found: string;
  /** Absent for a target that this run could not measure. */
  readonly met?: boolean;
}

export interface Report {
  /** Markdown. */
  readonly text: string;
  readonly targets: readonly Target[];
  /** SVG. */
  readonly chart?: string;
}

export type Part = (setting: Setting) => Promise<Report>;

export const rounded = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });
export const times = (ratio: number): string => `${rounded(ratio)}×`;
export const megabytes = (bytes: number): string => `${rounded(bytes / 1e6)} MB`;

export function duration(milliseconds: number): string {
  if (milliseconds < 1) return `${rounded(milliseconds * 1000)} µs`;
  return milliseconds < 1000 ? `${rounded(milliseconds)} ms` : `${rounded(milliseconds / 1000)} s`;
}

export function withSpread({ median, spread }: Figure, show: (value: number) => string = duration): string {
  return `${show(median)} ±${Math.round(spread * 100)}%`;
}

export function atMost(measure: string, limit: number, ratio: number): Target {
  return { measure, wanted: `at most ${times(limit)}`, found: times(ratio), met: ratio <= limit };
}

export function atLeast(measure: string, limit: number, ratio: number): Target {
  return { measure, wanted: `at least ${times(limit)}`, found: times(ratio), met: ratio >= limit };
}

/** A ratio to another engine, in a run without that engine. */
export function unmeasured(measure: string, limit: number): Target {
  return { measure, wanted: `at least ${times(limit)}`, found: 'not measured' };
}
