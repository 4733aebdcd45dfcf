import type { Outcome, Suite } from '../suite.js';
import { readCases, transformSuites } from './cases.js';
import { judge } from './judge.js';
import { answerOverHttp } from './over-http.js';

export const corpusSuites: readonly Suite[] = transformSuites.map((name) => ({
  name,
  async run({ corpus }) {
    const outcomes: Outcome[] = [];
    for (const one of readCases(corpus, name)) {
      const failure = await answerOverHttp(one)
        .then((answer) => judge(one, answer))
        .catch(String);
      outcomes.push({ id: one.id, failure });
    }
    return { outcomes };
  },
}));
