import type { Location, Span } from './issue.js';

const longestLine = 240;

/** Finds the line and column of spans in one text. The line index is built on first use. */
export function locator(text: string, file?: string): (span: Span) => Location {
  let lineStarts: number[] | undefined;
  return ({ start, end }) => {
    lineStarts ??= [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
    const index = lastAtOrBefore(lineStarts, start);
    const lineStart = lineStarts[index] ?? 0;
    const lineEnd = lineStarts[index + 1] ?? text.length;
    const from = lineEnd - lineStart > longestLine ? Math.max(lineStart, start - longestLine / 2) : lineStart;
    return {
      ...(file !== undefined && { file }),
      start,
      end,
      line: index + 1,
      column: start - lineStart + 1,
      lineText: text.slice(from, Math.min(lineEnd, from + longestLine)).replace(/[\r\n]+$/, ''),
      ...(from > lineStart && { lineTextColumn: from - lineStart + 1 }),
    };
  };
}

function lastAtOrBefore(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((sorted[middle] ?? 0) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
