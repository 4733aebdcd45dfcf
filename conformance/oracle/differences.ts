import { parse, stringify } from 'lossless-json';
import { flatten } from '../corpus/compare.js';
import type { Answer, Output, Trial } from './trial.js';

/**
 * What the engines have at one path of their outputs; nothing for one that lacks it. Where one engine refuses, or
 * writes what cannot be read, the path is `refusal` and only that engine has a value: the reason.
 */
export interface Difference {
  readonly path: string;
  readonly own?: string;
  readonly java?: string;
}

const timestamps = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)/g;

/** Each value under its path. A time within a minute of the run is taken for that of `now()`. */
function valuesOf({ output, time }: Output, format: Trial['format']): Map<string, string> {
  const values = new Map<string, string>();
  const asNow = (text: string): string => (Math.abs(Date.parse(text) - Date.parse(time)) < 60_000 ? 'now' : text);
  for (const [path, value] of flatten(output.replace(timestamps, asNow), format)) {
    // An element with mixed content has several texts under one path.
    values.set(path, values.has(path) ? `${values.get(path)}|${value}` : value);
  }
  return values;
}

export function differencesBetween(own: Answer, java: Answer, format: Trial['format']): Difference[] {
  if ('refusal' in own) return 'refusal' in java ? [] : [{ path: 'refusal', own: own.refusal }];
  if ('refusal' in java) return [{ path: 'refusal', java: java.refusal }];
  const ours = valuesOf(own, format);
  let theirs: Map<string, string>;
  try {
    theirs = valuesOf(java, format);
  } catch (error) {
    return [{ path: 'refusal', java: `The output is not well-formed: ${String(error)}` }];
  }
  const empty = [...theirs].find(([path, value]) => path.endsWith(']') && value === '{}');
  if (empty && !ours.has(empty[0])) {
    // An empty item moves the rest of its list, which is compared without it.
    const output =
      stringify(
        parse(java.output, (_, value) =>
          Array.isArray(value) ? value.filter((item) => stringify(item) !== '{}') : value,
        ),
      ) ?? '';
    return [{ path: empty[0], java: empty[1] }, ...differencesBetween(own, { ...java, output }, format)];
  }
  const all = [...new Set([...ours.keys(), ...theirs.keys()])]
    .map((path) => ({ path, own: ours.get(path), java: theirs.get(path) }))
    .filter((one) => one.own !== one.java);
  return all.every(isWrapper) ? all : all.filter((one) => !isWrapper(one));
}

/** An XML element or a resource that only one engine has is there for the values in it, which are listed themselves. */
function isWrapper({ path, own, java }: Difference): boolean {
  return (own === undefined || java === undefined) && (path.endsWith('.resourceType') || (own ?? java) === '');
}
