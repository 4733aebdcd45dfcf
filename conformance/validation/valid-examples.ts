import { readFileSync } from 'node:fs';
import type { Outcome, Suite } from '../suite.js';
import { errorsIn, exampleFamilies, sample, type Example, type Family } from './examples.js';

/** A true error in published examples. */
interface ConfirmedError {
  readonly family: string;
  /** Text that the message holds. */
  readonly message: string;
  readonly reason: string;
  readonly examples: readonly string[];
}

function judge(family: Family, example: Example, confirmed: readonly ConfirmedError[]): Outcome & { listed: boolean } {
  const listed = confirmed.filter((one) => one.family === family.name && one.examples.includes(example.name));
  const errors = errorsIn(example.text(), family.catalog);
  const unlisted = errors.find(({ message }) => !listed.some((one) => message.includes(one.message)));
  const missed = listed.find((one) => !errors.some(({ message }) => message.includes(one.message)));
  const failure = unlisted ? `${unlisted.path}: ${unlisted.message}` : missed && `not reported: ${missed.message}`;
  return { id: `validation/${family.name}/${example.name}`, failure, listed: listed.length > 0 };
}

/** An example passes if the validator reports the errors that are listed for it, and no others. */
export const validExamples: Suite = {
  name: 'validation',
  async run({ full }) {
    const text = readFileSync(new URL('confirmed-errors.json', import.meta.url), 'utf8');
    const confirmed = JSON.parse(text) as ConfirmedError[];
    const results = (await exampleFamilies()).map((family) => ({
      name: family.name,
      outcomes: (full ? family.examples : sample(family.examples, 4)).map((one) => judge(family, one, confirmed)),
    }));
    const lines = results.map(({ name, outcomes }) => {
      const faulty = outcomes.filter(({ listed }) => listed).length;
      return `${name}: ${outcomes.length} examples, of which ${faulty} have listed errors`;
    });
    return { outcomes: results.flatMap(({ outcomes }) => outcomes), report: lines.join('\n') };
  },
};
