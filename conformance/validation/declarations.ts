import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { objectOf, objectsOf, textOf, textsOf, type JsonObject } from '../../server/model/json.js';
import { writeDeclarations } from '../../server/validation/declarations/declarations.js';
import type { Suite } from '../suite.js';
import { guideFamily, type Example, type Family } from './examples.js';

interface Case {
  readonly id: string;
  readonly profile: JsonObject;
  readonly instance: JsonObject;
  readonly compiles: boolean;
}

/** The example itself, and the example without each element that its profile requires. */
function casesOf(example: Example, { catalog }: Family): Case[] {
  const instance = JSON.parse(example.text()) as JsonObject;
  const [url = ''] = textsOf(objectOf(instance.meta)?.profile);
  const profile = catalog.find('StructureDefinition', url)?.resource();
  if (!profile) return [];
  const id = `declarations/${example.name}`;
  const required = objectsOf(objectOf(profile.snapshot)?.element).flatMap(
    (element) => (Number(element.min) > 0 && /^\w+\.([\w[\]]+)$/.exec(textOf(element.id) ?? '')?.[1]) || [],
  );
  const lacking = required.map((name): Case => {
    const keys = new RegExp(`^_?${name.replace('[x]', '[A-Z]\\w*')}$`);
    const rest = Object.fromEntries(Object.entries(instance).filter(([key]) => !keys.test(key)));
    return { id: `${id}/without-${name}`, profile, instance: rest, compiles: false };
  });
  return [{ id, profile, instance, compiles: true }, ...lacking];
}

/** With the declarations for the IPS profiles, each example compiles, and none does that lacks a required element. */
export const declarations: Suite = {
  name: 'declarations',
  async run() {
    const { default: ts } = await import('typescript');
    const ips = await guideFamily('ips', 'hl7.fhir.uv.ips');
    const cases = ips.examples.flatMap((example) => casesOf(example, ips));
    const folder = mkdtempSync(join(tmpdir(), 'smelter-declarations-'));
    try {
      const urls = cases.map(({ profile }) => String(profile.url));
      const lines = cases.map(
        ({ profile, instance }, at) => `const case${at}: ips.${String(profile.name)} = ${JSON.stringify(instance)};`,
      );
      const [types, main] = [join(folder, 'ips.ts'), join(folder, 'cases.ts')];
      writeFileSync(types, writeDeclarations(urls, ips.catalog));
      writeFileSync(main, [...lines, "import type * as ips from './ips';"].join('\n'));
      const program = ts.createProgram([main], { strict: true, noEmit: true, types: [], lib: ['lib.es5.d.ts'] });
      const errors = new Map(
        ts
          .getPreEmitDiagnostics(program)
          .map(({ file, start = 0, messageText }) => [
            file?.fileName.endsWith('cases.ts') ? file.getLineAndCharacterOfPosition(start).line : 'types',
            ts.flattenDiagnosticMessageText(messageText, ' '),
          ]),
      );
      const outcomes = cases.map(({ id, compiles }, at) => ({
        id,
        failure: compiles ? errors.get(at) : errors.has(at) ? undefined : 'it compiles',
      }));
      return { outcomes: [{ id: 'declarations/types', failure: errors.get('types') }, ...outcomes] };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
