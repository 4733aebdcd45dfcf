import { readFileSync } from 'node:fs';
import { writeTree } from '../../server/formats/write.js';
import { SmelterError } from '../../server/model/issue.js';
import type { Node } from '../../server/model/node.js';
import { transform } from '../../server/pipeline/transform.js';
import { firstDifference } from '../corpus/compare.js';
import type { Suite } from '../suite.js';
import { table } from '../table.js';
import { account } from './account.js';
import { directions, examplesOf, openMaps, type Example, type MapSet } from './directions.js';

interface Conversion extends Example {
  /** The same text for every example that fails for one reason. */
  readonly cause?: string;
  readonly warned?: boolean;
  readonly withoutRule?: ReadonlySet<string>;
  readonly survives?: boolean;
}

function causeOf(error: unknown): string {
  const issue = error instanceof SmelterError ? error.issues[0] : undefined;
  if (!issue) throw error;
  const place = issue.rule ? `${issue.rule.map.replace(/.*\//, '')}:${issue.location?.line}` : 'the example';
  return `${place}: ${issue.message
    .replace(/\. (Add|Say|Did you|Write) .*/, '.')
    .replace(/^"[^]*" cannot/, 'A value cannot')
    .slice(0, 160)}`;
}

function survives(output: Node, original: Buffer, { catalog, byType }: MapSet): boolean {
  const map = byType.get(output.type.name);
  try {
    const back = map && transform(catalog, map, [{ data: writeTree(output, { format: 'json' }) }]);
    return (
      back !== undefined &&
      firstDifference(Buffer.from(back.body).toString(), original.toString(), 'json') === undefined
    );
  } catch (error) {
    if (error instanceof SmelterError) return false;
    throw error;
  }
}

function convert(example: Example, there: MapSet, back: MapSet): Conversion[] {
  const map = there.byType.get(example.type);
  if (!map) return [];
  const data = readFileSync(example.file);
  try {
    const { output, warnings, withoutRule, lost } = account(there.catalog, map, data);
    if (lost[0] || !output)
      return [{ ...example, cause: `Lost without a warning: ${lost[0]?.replace(/\[\d+]/g, '')}` }];
    return [{ ...example, warned: warnings > 0, withoutRule, survives: survives(output, data, back) }];
  } catch (error) {
    return [{ ...example, cause: causeOf(error) }];
  }
}

function groupBy(conversions: readonly Conversion[], key: (one: Conversion) => string): [string, Conversion[]][] {
  const groups = new Map<string, Conversion[]>();
  for (const one of conversions) {
    if (!groups.get(key(one))?.push(one)) groups.set(key(one), [one]);
  }
  return [...groups];
}

function row([name, all]: [string, readonly Conversion[]]): (string | number)[] {
  const share = (holds: (one: Conversion) => boolean | undefined): string =>
    `${((100 * all.filter(holds).length) / all.length).toFixed(1)}%`;
  return [
    name,
    all.length,
    share(({ cause }) => !cause),
    share(({ warned }) => warned),
    share(({ withoutRule }) => Boolean(withoutRule?.size)),
    share((one) => one.survives),
  ];
}

/** Conformance resources are most of the examples, so the rest are also shown apart. A full run shows every type. */
function report(conversions: readonly Conversion[], full: boolean): string {
  const byType = groupBy(conversions, ({ type }) => type);
  const commonest = byType
    .toSorted(([, a], [, b]) => b.length - a.length)
    .slice(0, 4)
    .map(([type]) => type);
  const rows: [string, readonly Conversion[]][] = [
    ['all', conversions],
    ['all but the four commonest types', conversions.filter(({ type }) => !commonest.includes(type))],
    ...byType.filter(([type, all]) => full || commonest.includes(type) || all.some(({ cause }) => cause)),
  ];
  const causes = groupBy(
    conversions.filter(({ cause }) => cause),
    ({ cause = '' }) => cause,
  );
  const unmapped = new Map<string, number>();
  for (const element of conversions.flatMap(({ withoutRule = [] }) => [...withoutRule]))
    unmapped.set(element, (unmapped.get(element) ?? 0) + 1);
  const unmappedRows = [...unmapped].sort(([, a], [, b]) => b - a).slice(0, full ? Infinity : 5);
  return [
    table(
      [
        'type',
        'examples',
        'converted',
        'with warnings',
        'with values that have no rule',
        'unchanged by the round trip',
      ],
      rows.map(row),
    ),
    table(['element with no rule', 'examples'], unmappedRows),
    ...(causes.length
      ? [
          table(
            ['failures', 'cause', 'example'],
            causes.map(([cause, all]) => [all.length, cause, all[0]?.name ?? '']),
          ),
        ]
      : []),
  ].join('\n\n');
}

export const crossVersionSuites: readonly Suite[] = directions.map((direction) => ({
  name: `cross-version ${direction.name}`,
  async run({ corpus, full }) {
    const [there, back] = await Promise.all([openMaps(corpus, direction.name), openMaps(corpus, direction.back)]);
    const conversions = examplesOf(direction, full).flatMap((example) => convert(example, there, back));
    return {
      outcomes: conversions.map(({ name, cause }) => ({ id: `${direction.name}/${name}`, failure: cause })),
      // Every example of the sample must convert.
      requiredRate: full ? 0.995 : undefined,
      report: report(conversions, full),
    };
  },
}));
