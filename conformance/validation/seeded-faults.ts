import { createHash } from 'node:crypto';
import type { Issue } from '../../server/model/issue.js';
import type { JsonObject } from '../../server/model/json.js';
import type { Outcome, Suite } from '../suite.js';
import { errorsIn, exampleFamilies, sample, type Example, type Family } from './examples.js';
import { seeders } from './faults.js';
import { sitesOf, type Site } from './sites.js';

/** The same choice in every run, made without a look at the candidates. */
function pick<T>(candidates: readonly T[], count: number, seed: string): T[] {
  const left = [...candidates];
  const random = createHash('sha256').update(seed).digest();
  return Array.from({ length: count }).flatMap((_, at) => left.splice(random.readUInt32BE(at * 4) % left.length, 1));
}

function textWith(resource: JsonObject, owner: JsonObject, patch: JsonObject): string {
  return JSON.stringify(resource, (_, value: unknown) => (value === owner ? { ...owner, ...patch } : value));
}

/** Whether an error is in an element that was changed, on the object that holds it, or on a list whose slice it was in. */
function isNear({ path = '' }: Issue, { ownerPath, element }: Site, patch: JsonObject): boolean {
  return (
    path === ownerPath ||
    ownerPath.startsWith(`${path}[`) ||
    [element.name, ...Object.keys(patch)].some((key) => path.startsWith(`${ownerPath}.${key}`))
  );
}

function seedExample({ name, catalog }: Family, example: Example, perKind: number): (Outcome & { kind: string })[] {
  const resource = JSON.parse(example.text()) as JsonObject;
  const known = new Set(errorsIn(example.text(), catalog).map(({ path, message }) => `${path} ${message}`));
  const sites = sitesOf(resource, catalog);
  return Object.entries(seeders).flatMap(([kind, seeder]) => {
    const id = `seeded-faults/${name}/${example.name}/${kind}`;
    const candidates = sites.flatMap((site) => seeder(site, catalog).map((patch) => ({ site, patch })));
    return pick(candidates, perKind, id).map(({ site, patch }, index) => {
      const errors = errorsIn(textWith(resource, site.owner, patch), catalog);
      const caught = errors.some((error) => !known.has(`${error.path} ${error.message}`) && isNear(error, site, patch));
      const failure = caught
        ? undefined
        : `missed at ${site.ownerPath}.${site.key}: ${JSON.stringify(patch).slice(0, 200)}`;
      return { id: `${id}/${index + 1}`, kind, failure };
    });
  });
}

/** Puts one fault at a time into published examples. It is caught if a new error is reported where it was put. */
export const seededFaults: Suite = {
  name: 'seeded-faults',
  async run({ full }) {
    const results = (await exampleFamilies()).map((family) => {
      const isGuide = family.catalog.layers.length > 1;
      const examples = sample(family.examples, full ? 70 : isGuide ? 4 : 1);
      return { name: family.name, outcomes: examples.flatMap((example) => seedExample(family, example, full ? 3 : 1)) };
    });
    const lines = Object.keys(seeders).map((kind) => {
      const scores = results.map(({ name, outcomes }) => {
        const seeded = outcomes.filter((outcome) => outcome.kind === kind);
        return `${name} ${seeded.filter(({ failure }) => !failure).length}/${seeded.length}`;
      });
      return `${kind}: ${scores.join(', ')}`;
    });
    return { outcomes: results.flatMap(({ outcomes }) => outcomes), requiredRate: 0.99, report: lines.join('\n') };
  },
};
