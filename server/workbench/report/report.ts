import { Refusal, type Client } from '../api/client.js';
import { checkRequest, explainRequest } from '../api/operations.js';
import { named, textsNamed, type Outcome, type Parameters } from '../api/resources.js';
import { entryGroup } from '../text/entry-group.js';
import { resultName, type Work } from '../work.js';
import { lineageOf, type Lineage } from './lineage.js';
import { problemOfWarning, problemsOfIssues, summarise, type Problem } from './problems.js';
import { Side } from './side.js';

/** `done` is for a result in which nothing is wrong, but not all could be checked. */
type Verdict = 'valid' | 'not valid' | 'done';

export type Ending =
  | { readonly kind: 'done'; readonly result: string; readonly lineage: Lineage; readonly verdict: Verdict }
  | { readonly kind: 'failed'; readonly refusal: Refusal }
  | { readonly kind: 'waiting'; readonly lacks: 'map' | 'source' };

/** What the server makes of the texts on the page. */
export interface Report {
  readonly ending: Ending;
  readonly problems: readonly Problem[];
}

/** Checks the map and runs it. */
export async function reportOn(client: Client, work: Work, signal?: AbortSignal): Promise<Report> {
  if (!work.map.text.trim()) return { ending: { kind: 'waiting', lacks: 'map' }, problems: [] };
  const [findings, { ending, problems }] = await Promise.all([check(client, work, signal), run(client, work, signal)]);
  return { ending, problems: summarise([...findings, ...problems]) };
}

function refused(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  throw error;
}

async function check(client: Client, work: Work, signal?: AbortSignal): Promise<Problem[]> {
  const reply = await client.json<Outcome>(checkRequest(work), signal).catch(refused);
  return problemsOfIssues(reply instanceof Refusal ? reply.issues : reply.issue, 'Check');
}

async function run(client: Client, work: Work, signal?: AbortSignal): Promise<Report> {
  const { map, definitions, sources, settings } = work;
  if (sources.some(({ text }) => !text.trim())) return { ending: { kind: 'waiting', lacks: 'source' }, problems: [] };
  const reply = await client.json<Parameters>(explainRequest(work), signal).catch(refused);
  const inputs = entryGroup(map.text, settings.group);
  const source = new Side(sources, inputs.sources);
  if (reply instanceof Refusal) {
    return { ending: { kind: 'failed', refusal: reply }, problems: problemsOfIssues(reply.issues, 'Run', source) };
  }
  const { parameter } = reply;
  const [result = ''] = textsNamed(parameter, 'result');
  const target = new Side([{ name: resultName, text: result }], inputs.targets);
  const maps = [map, ...definitions].map(({ name }) => name);
  const findings = problemsOfIssues(named(parameter, 'outcome')[0]?.resource?.issue ?? [], 'Validation', target);
  return {
    ending: { kind: 'done', result, lineage: lineageOf(parameter, source, target, maps), verdict: verdictOf(findings) },
    problems: [...named(parameter, 'warning').map((warning) => problemOfWarning(warning, source)), ...findings],
  };
}

function verdictOf(findings: readonly Problem[]): Verdict {
  if (findings.some(({ severity }) => severity === 'error')) return 'not valid';
  return findings.some(({ code }) => code === 'not-supported') ? 'done' : 'valid';
}
