import { failure } from '../model/issue.js';

/** V8 aborts the process when an array outgrows about twice this, and many string functions make an array. */
const most = 50_000_000;

export function checkSize({ length }: { readonly length: number }, unit: 'items' | 'characters'): void {
  if (length > most) throw failure('limit', `An expression passed the limit of ${most} ${unit} in one value.`);
}
