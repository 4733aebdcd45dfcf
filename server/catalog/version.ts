/** The two parts of `url` or `url|version`. */
export function splitCanonical(canonical: string): { url: string; version?: string } {
  const bar = canonical.indexOf('|');
  if (bar < 0) return { url: canonical };
  return { url: canonical.slice(0, bar), version: canonical.slice(bar + 1) || undefined };
}

export function canonicalOf({ url, version }: { readonly url: string; readonly version?: string }): string {
  return version === undefined ? url : `${url}|${version}`;
}

/**
 * Orders versions as semver does, and those that are not semver (`2`, `1.10`, `2024-03-01`, `v3`) piece by piece, with
 * runs of digits as numbers. No version at all is the lowest.
 */
export function compareVersions(left: string | undefined, right: string | undefined): number {
  if (left === undefined || right === undefined) return Number(left !== undefined) - Number(right !== undefined);
  const [a, b] = [partsOf(left), partsOf(right)];
  return (
    comparePieces(a.main, b.main) ||
    Number(a.label.length === 0) - Number(b.label.length === 0) ||
    comparePieces(a.label, b.label) ||
    compareText(left, right)
  );
}

export function highest<T extends { readonly version?: string }>(candidates: readonly T[]): T | undefined {
  let best = candidates[0];
  for (const one of candidates) if (one !== best && compareVersions(one.version, best?.version) > 0) best = one;
  return best;
}

/** Whether a version stands for several: `1.2`, `1.2.x` or `1.*`. */
export function isVersionPattern(text: string): boolean {
  return /^(\d+\.\d+|(\d+\.)*[xX*](\.[xX*])*)$/.test(text);
}

export function fitsVersionPattern(version: string | undefined, pattern: string): boolean {
  const pieces = version?.split(/[.+-]/);
  return pieces !== undefined && pattern.split('.').every((piece, at) => /[xX*]/.test(piece) || piece === pieces[at]);
}

function partsOf(version: string): { main: string[]; label: string[] } {
  const plain = version.replace(/^v(?=\d)|\+.*$/g, '');
  // In `1.0.0-ballot` the hyphen starts a label, which lowers the version. In `2024-03-01` it does not.
  const [, main = plain, label = ''] = /^(\d+(?:\.\d+)+|\d+(?=-\D))-(.+)$/.exec(plain) ?? [];
  return { main: main.match(/\d+|[^\d.-]+/g) ?? [], label: label.match(/\d+|[^\d.]+/g) ?? [] };
}

function comparePieces(left: readonly string[], right: readonly string[]): number {
  for (const [at, a] of left.entries()) {
    const b = right[at];
    if (b === undefined) break;
    const order = /^\d/.test(a) && /^\d/.test(b) ? Number(a) - Number(b) : compareText(a, b);
    if (order) return order;
  }
  return left.length - right.length;
}

function compareText(left: string, right: string): number {
  return Number(left > right) - Number(left < right);
}
