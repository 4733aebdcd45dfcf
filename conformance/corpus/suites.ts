import type { Outcome, Suite } from '../suite.js';
import { readCases, transformSuites, type Case } from './cases.js';
import { judgeExplanation } from './explained.js';
import { judge } from './judge.js';
import { overHttp, type Transformer } from './over-http.js';

async function failureOf(one: Case, transform: Transformer): Promise<string | undefined> {
  const failure = await judge(one, await transform(one.outputFormat));
  return failure ?? (one.error ? undefined : judgeExplanation(one, transform));
}

export const corpusSuites: readonly Suite[] = transformSuites.map((name) => ({
  name,
  async run({ corpus }) {
    const outcomes: Outcome[] = [];
    for (const one of readCases(corpus, name)) {
      outcomes.push({
        id: one.id,
        failure: await overHttp(one, (transform) => failureOf(one, transform)).catch(String),
      });
    }
    return { outcomes };
  },
}));
