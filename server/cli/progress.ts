export interface Progress {
  update(bytes: number, totals: { readonly lines: number; readonly failed: number }): void;
  /** Writes to standard error, above the bar. It waits for a slow reader, so that messages do not pile up. */
  print(text: string): Promise<void>;
  stop(): void;
}

function printPlainly(text: string): Promise<void> {
  return new Promise((resolve) => process.stderr.write(text, () => resolve()));
}

/** A bar on a terminal, unless the results are scrolling through it. Without a size, it only counts. */
export async function openProgress(resultsOnStdout: boolean, size: number | undefined): Promise<Progress> {
  if (!process.stderr.isTTY || (resultsOnStdout && process.stdout.isTTY)) {
    return { update: () => undefined, print: printPlainly, stop: () => undefined };
  }
  const { MultiBar } = await import('cli-progress');
  const counts = '{lines} lines, {failed} failed';
  const format = size === undefined ? counts : `[{bar}] {percentage}% ${counts}, {eta_formatted} left`;
  const bars = new MultiBar({ format, barsize: 30, linewrap: true, forceRedraw: true });
  const bar = bars.create(size ?? 1, 0, { lines: 0, failed: 0 });
  return {
    update: (bytes, { lines, failed }) => bar.update(size === undefined ? 0 : bytes, { lines, failed }),
    async print(text) {
      bars.log(text);
      bars.update();
    },
    stop: () => void bars.stop(),
  };
}
