import { table } from '../conformance/table.js';
import { chartOf } from './chart.js';
import {
  atLeast,
  atMost,
  duration,
  times,
  unmeasured,
  withSpread,
  type Report,
  type Setting,
  type Target,
} from './part.js';
import { hl7Java } from './peers/hl7.js';
import { byHand, medplum, smelter } from './peers/node-peers.js';
import type { Peer } from './peers/peer.js';
import { limits, race, type Entrant, type Result } from './race.js';
import {
  hundredThousand,
  tenThousand,
  tenThousandResolved,
  thousand,
  thousandResolved,
} from './workloads/observations.js';
import { crossVersion, swissCda } from './workloads/published.js';
import { questionnaire } from './workloads/questionnaire.js';
import { translation } from './workloads/translation.js';
import type { Workload } from './workloads/workload.js';

const workloads: readonly Workload[] = [
  questionnaire,
  swissCda,
  crossVersion,
  thousand,
  tenThousand,
  hundredThousand,
  thousandResolved,
  tenThousandResolved,
  translation,
];

/** How many times Smelter's time a peer must take. For the others, it is enough that Smelter is faster. */
const leads = new Map([
  [hl7Java, 10],
  [medplum, 15],
]);

/** A workload's row is absent if it needs the corpus. An engine's cell is absent if it was not tried. */
type Results = Map<Workload, Map<Peer, Result>>;

/** Ten times the entries take ten times as long at best, so waiting for the limit would tell nothing new. */
function foregone(smaller: Result | undefined): Result | undefined {
  if (smaller?.kind !== 'timed') return smaller;
  return smaller.time.median * 10 > limits.transform ? { kind: 'too slow' } : undefined;
}

async function measure(chosen: readonly Workload[], { corpus, peers }: Setting): Promise<Results> {
  const results: Results = new Map();
  const own: Entrant = [smelter, await smelter.install()];
  const limit: Entrant = [byHand, await byHand.install()];
  for (const workload of chosen) {
    const job = workload.job(corpus);
    if (!job) continue;
    console.error(`  ${workload.name}`);
    const known = new Map<Peer, Result>();
    const entrants = workload === swissCda || workload === crossVersion ? [] : [limit];
    for (const [peer, installed] of peers) {
      const outcome = foregone(workload.smaller && results.get(workload.smaller)?.get(peer));
      if (installed instanceof Error) known.set(peer, { kind: 'failed', cause: `Not installed: ${installed.message}` });
      else if (outcome) known.set(peer, outcome);
      else entrants.push([peer, installed]);
    }
    results.set(workload, new Map([...known, ...(await race(job, own, entrants))]));
  }
  return results;
}

function tableOf(chosen: readonly Workload[], engines: readonly Peer[], results: Results): string {
  const notes: string[] = [];
  const noted = (text: string, note: string): string => {
    if (!notes.includes(note)) notes.push(note);
    return `${text} [${notes.indexOf(note) + 1}]`;
  };
  const cell = (peer: Peer, row: Map<Peer, Result> | undefined): string => {
    const result = row?.get(peer);
    if (!result) return row || peer !== smelter ? '' : 'needs the corpus';
    if (result.kind === 'too slow') return `over ${duration(limits.transform)}`;
    if (result.kind !== 'timed') {
      const cause = result.cause
        .replace(/[\s`]+/g, ' ')
        .trim()
        .slice(0, 160);
      return noted(result.kind === 'failed' ? 'fails' : 'other result', `${peer.name}: \`${cause}\``);
    }
    const { time, ratio, inputs, tried } = result;
    if (peer === smelter) return withSpread(time);
    const text = `${withSpread(time)}, **${times(ratio)}**`;
    if (inputs === tried) return text;
    return noted(
      text,
      `${peer.name}: timed on the ${inputs} of ${tried} inputs tried on which it gave the same result.`,
    );
  };
  const rows = chosen.map((one) => [one.name, ...engines.map((peer) => cell(peer, results.get(one)))]);
  const list = notes.map((note, index) => `${index + 1}. ${note}`).join('\n');
  return `${table(['Workload', ...engines.map(({ name }) => name)], rows)}\n\n${list}`.trim();
}

function targetsOf(peers: readonly Peer[], results: Results): Target[] {
  const timed = (peer: Peer, among: readonly Workload[]): { name: string; ratio: number }[] =>
    among.flatMap((workload) => {
      const result = results.get(workload)?.get(peer);
      return result?.kind === 'timed' ? [{ name: workload.name, ratio: result.ratio }] : [];
    });
  return [
    ...timed(byHand, [questionnaire, tenThousand]).map(({ name, ratio }) =>
      atMost(`Smelter to ${byHand.name}: ${name}`, 3, 1 / ratio),
    ),
    ...peers.map((peer) => {
      const [closest] = timed(peer, workloads).sort((a, b) => a.ratio - b.ratio);
      const [measure, lead] = [`${peer.name} to Smelter`, leads.get(peer) ?? 1];
      return closest
        ? atLeast(`${measure}, where closest: ${closest.name}`, lead, closest.ratio)
        : unmeasured(measure, lead);
    }),
  ];
}

export async function benchTransforms(setting: Setting): Promise<Report> {
  const chosen = workloads.filter(({ name }) => setting.workloads.test(name));
  const peers = [...setting.peers.keys()];
  const engines = [smelter, byHand, ...peers];
  const results = await measure(chosen, setting);
  const rows = [...results].map(([{ name }, row]) => ({
    name,
    ratios: engines.map((peer) => row.get(peer)).map((result) => (result?.kind === 'timed' ? result.ratio : undefined)),
  }));
  return {
    text: tableOf(chosen, engines, results),
    targets: targetsOf(peers, results),
    chart: chartOf(
      engines.map(({ name }) => name),
      rows,
    ),
  };
}
