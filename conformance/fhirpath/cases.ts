import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';

/** One of HL7's FHIRPath tests. */
export interface Case {
  readonly name: string;
  readonly inputFile?: string;
  /** Whether the result is to be read as a condition. */
  readonly isPredicate: boolean;
  readonly isOrdered: boolean;
  readonly outputs: { readonly type?: string; text: string }[];
  expression: string;
  mustFail: boolean;
}

export function readCases(file: string): Case[] {
  const cases: Case[] = [];
  const parser = new SaxesParser();
  let open = '';
  parser.on('opentag', ({ name, attributes }) => {
    open = name;
    const current = cases.at(-1);
    if (name === 'test') {
      cases.push({
        name: attributes.name ?? '',
        inputFile: attributes.inputfile,
        isPredicate: attributes.predicate === 'true',
        isOrdered: attributes.ordered !== 'false',
        outputs: [],
        expression: '',
        mustFail: false,
      });
    } else if (name === 'output') current?.outputs.push({ type: attributes.type, text: '' });
    else if (name === 'expression' && current) current.mustFail = attributes.invalid !== undefined;
  });
  parser.on('closetag', () => (open = ''));
  parser.on('text', (text) => {
    const current = cases.at(-1);
    const output = current?.outputs.at(-1);
    if (open === 'expression' && current) current.expression += text;
    else if (open === 'output' && output) output.text += text;
  });
  parser.write(readFileSync(file, 'utf8')).close();
  return cases;
}

/** What an engine gave: each item as text, or the message of its refusal. */
export type Answer = readonly string[] | { readonly error: string };

/** Why the answer is wrong, if it is. Decimals are compared as numbers, since HL7's results do not all keep digits. */
export function judge({ mustFail, isPredicate, isOrdered, outputs }: Case, answer: Answer): string | undefined {
  if ('error' in answer) return mustFail ? undefined : answer.error;
  if (mustFail) return `expected an error, got [${answer.join(', ')}]`;
  const given = isPredicate ? [String(answer.length > 0 && answer.join() !== 'false')] : answer;
  const isDecimal = outputs.length > 0 && outputs.every(({ type }) => type === 'decimal');
  const normalize = (texts: readonly string[]): string => {
    const plain = texts.map((text) => (isDecimal ? String(Number(text)) : text));
    return JSON.stringify(isOrdered ? plain : plain.sort());
  };
  const expected = normalize(outputs.map(({ type, text }) => (type === 'string' ? text : text.replace(/^@T?/, ''))));
  return normalize(given) === expected ? undefined : `expected ${expected}, got ${normalize(given)}`;
}
