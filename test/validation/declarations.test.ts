import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeDeclarations } from '../../server/validation/declarations/declarations.js';
import { catalogOf, logical, profile } from './definitions.js';

const awkward = '*/ "\\\n${x}';
const definitions = [
  profile('Result', 'Observation', {
    'code.text': { fixedString: awkward, short: awkward },
    'value[x]': { min: 1, type: [{ code: 'Quantity' }, { code: 'string' }] },
    note: { max: '0' },
  }),
  { ...logical('Order', { line: { min: 1, max: '*', type: [{ code: 'integer' }] } }), name: 'my order; x' },
];

const cases = `
import type { Result, MyOrderX } from './types';
const some = { resourceType: 'Observation', status: 'final', code: { text: ${JSON.stringify(awkward)} } } as const;
export const results: Result[] = [
  { ...some, valueQuantity: { value: 1 } },
  { ...some, _valueString: { extension: [{ url: 'urn:a', valueCode: 'masked' }] } },
  // @ts-expect-error a required choice is missing
  some,
  // @ts-expect-error the profile takes that choice away
  { ...some, valueBoolean: true },
  // @ts-expect-error a required element is missing
  { resourceType: 'Observation', status: 'final', valueString: 'a' },
  // @ts-expect-error the code is not in the value set
  { ...some, valueString: 'a', status: 'done' },
  // @ts-expect-error the value is fixed
  { ...some, valueString: 'a', code: { text: 'b' } },
  // @ts-expect-error the element is forbidden
  { ...some, valueString: 'a', note: [{ text: 'a' }] },
];
export const orders: MyOrderX[] = [
  { line: [1, 2] },
  // @ts-expect-error a required list is empty
  { line: [] },
];`;

test('tsc takes valid instances and refuses the others, whatever text the definitions hold', () => {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-types-'));
  try {
    const urls = definitions.map(({ url }) => url);
    writeFileSync(join(folder, 'types.d.ts'), writeDeclarations(urls, catalogOf(...definitions)));
    writeFileSync(join(folder, 'cases.ts'), cases);
    const args = [require.resolve('typescript/bin/tsc'), '--strict', '--noEmit', '--lib', 'es5', 'cases.ts'];
    expect(spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })).toMatchObject({
      stdout: '',
      status: 0,
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
});
