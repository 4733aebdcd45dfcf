import { distance } from 'fastest-levenshtein';

/** ` Did you mean "x"?` for the known name closest to a wrong one, or nothing if none is close. */
export function didYouMean(wrong: string, known: Iterable<string>): string {
  const lower = wrong.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wrong.length / 3)) + 1;
  for (const name of known) {
    if (name === wrong || Math.abs(name.length - wrong.length) >= bestDistance) continue;
    const candidate = distance(lower, name.toLowerCase());
    if (candidate < bestDistance && candidate < wrong.length) [best, bestDistance] = [name, candidate];
  }
  return best === undefined ? '' : ` Did you mean "${best}"?`;
}
