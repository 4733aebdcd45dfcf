import { readFileSync } from 'node:fs';
import type * as Library from '../../../server/index.js';
import { answer } from './answer.js';

// By the package's own name, which leads to the built code.
const packageName = 'fhir-smelter';
const { createEngine } = (await import(packageName)) as typeof Library;

await answer(async ({ fhirVersion, load, packages }) => {
  const engine = await createEngine({ fhirVersion, offline: true, cache: '.cache/bench/packages' });
  for (const file of packages) await engine.addPackage(file);
  engine.load(...load);
  return (file) => {
    const map = engine.compile(engine.add(readFileSync(file))[0]?.url ?? '');
    return (input) => map.transform(input, { format: 'json' }).bytes;
  };
});
