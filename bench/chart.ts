import { times } from './part.js';

export interface ChartRow {
  readonly name: string;
  /** For each engine, its time as a multiple of Smelter's. Absent where it has none. */
  readonly ratios: readonly (number | undefined)[];
}

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const colours = ['#0072b2', '#999999', '#d55e00', '#009e73', '#e69f00', '#cc79a7', '#56b4e9'];
const [width, left, right, top, line] = [760, 130, 60, 50, 16];

const text = (x: number, y: number, content: string, style = ''): string =>
  `<text x="${x}" y="${y}"${style && ` ${style}`}>${content}</text>`;

/** A bar for each engine that ran each workload, on a logarithmic axis. */
export function chartOf(engines: readonly string[], rows: readonly ChartRow[]): string {
  const powers = rows.flatMap(({ ratios }) => ratios.map((ratio = 1) => Math.log10(ratio)));
  const [low, high] = [Math.floor(Math.min(-1, ...powers)), Math.ceil(Math.max(1, ...powers))];
  const xOf = (power: number): number => Math.round(left + ((power - low) / (high - low)) * (width - left - right));
  const marks: string[] = [];
  let y = top;
  for (const { name, ratios } of rows) {
    marks.push(text(10, (y += line * 1.5), name, 'font-weight="bold"'));
    for (const [index, ratio] of ratios.entries()) {
      if (ratio === undefined) continue;
      const end = xOf(Math.log10(ratio));
      y += line;
      marks.push(
        text(left - 8, y, engines[index] ?? '', 'text-anchor="end"'),
        `<rect x="${left}" y="${y - 10}" width="${end - left}" height="12" fill="${colours[index]}"/>`,
        text(end + 5, y, times(ratio)),
      );
    }
  }
  const grid = Array.from({ length: high - low + 1 }, (_, step) => low + step).flatMap((power) => [
    `<path d="M${xOf(power)} ${top}V${y + 8}" stroke="#e4e4e4"/>`,
    text(xOf(power), top - 6, times(10 ** power), 'text-anchor="middle" fill="#666"'),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${y + line}" font-family="sans-serif" font-size="12">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      10,
      20,
      'Time for one transform, as a multiple of Smelter’s (logarithmic; shorter is faster)',
      'font-size="14"',
    ),
    ...grid,
    ...marks,
    '</svg>\n',
  ].join('\n');
}
