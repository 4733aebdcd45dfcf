export interface Figure {
  readonly median: number;
  /** Half the distance between the quartiles, as a share of the median. */
  readonly spread: number;
}

export function figureOf(samples: readonly number[]): Figure {
  const sorted = samples.toSorted((a, b) => a - b);
  const quantile = (share: number): number => {
    const at = share * (sorted.length - 1);
    const [below = NaN, above = NaN] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
    return below + (above - below) * (at % 1);
  };
  const median = quantile(0.5);
  return { median, spread: (quantile(0.75) - quantile(0.25)) / 2 / median };
}

/** The subjects take turns, so that all meet the same noise. Gives the samples of each. */
export async function interleave<Subject, Sample>(
  rounds: number,
  subjects: readonly Subject[],
  sample: (subject: Subject, round: number) => Promise<Sample | undefined>,
): Promise<Sample[][]> {
  const series = subjects.map((subject) => ({ subject, samples: [] as Sample[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { subject, samples } of series) {
      const value = await sample(subject, round);
      if (value !== undefined) samples.push(value);
    }
  }
  return series.map(({ samples }) => samples);
}

export async function millisecondsFor(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
