import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { list } from 'tar';
import type { Catalog } from '../../server/catalog/catalog.js';
import { createCatalog } from '../../server/catalog/create-catalog.js';
import { openCatalog } from '../../server/catalog/open-catalog.js';
import { installedPath } from '../../server/model/installation.js';
import type { Issue } from '../../server/model/issue.js';
import type { ServedRelease } from '../../server/model/release.js';
import { validateContent } from '../../server/validation/validate.js';
import { conformanceCache, publicPackage, type PublicPackage } from '../public-packages.js';

export interface Example {
  /** The file's name, without `.json`. */
  readonly name: string;
  readonly size: number;
  text(): string;
}

export interface Family {
  readonly name: string;
  readonly catalog: Catalog;
  readonly examples: readonly Example[];
}

const exampleFile = /^[A-Z]\w+-.+\.json$/;

function coreFamily(name: string, release: ServedRelease): Family {
  const folder = installedPath('node_modules', `hl7.fhir.${name}.examples`);
  const files = readdirSync(folder).filter((file) => exampleFile.test(file));
  const examples = files.sort().map((file) => ({
    name: file.replace(/\.json$/, ''),
    size: statSync(join(folder, file)).size,
    text: () => readFileSync(join(folder, file), 'utf8').replace(/^\uFEFF/, ''),
  }));
  return { name, catalog: createCatalog(release), examples };
}

export async function guideFamily(name: string, guide: PublicPackage): Promise<Family> {
  const file = publicPackage(guide);
  const examples: Example[] = [];
  await list({
    file,
    onReadEntry(entry) {
      const example = entry.path.replace('package/example/', '');
      if (!exampleFile.test(example)) return;
      const chunks: Buffer[] = [];
      entry.on('data', (chunk) => chunks.push(chunk));
      const text = (): string => Buffer.concat(chunks).toString();
      examples.push({ name: example.replace(/\.json$/, ''), size: entry.size, text });
    },
  });
  const { catalog } = await openCatalog({ release: '4.0', packages: [file], cache: conformanceCache, offline: true });
  return { name, catalog, examples };
}

export async function exampleFamilies(): Promise<Family[]> {
  return [
    coreFamily('r4', '4.0'),
    coreFamily('r5', '5.0'),
    await guideFamily('ips', 'hl7.fhir.uv.ips'),
    await guideFamily('mcode', 'hl7.fhir.us.mcode'),
  ];
}

/** The first few examples of each resource type, leaving out the large ones. */
export function sample(examples: readonly Example[], perType: number): Example[] {
  const counts = new Map<string | undefined, number>();
  return examples.filter(({ name, size }) => {
    if (size > 150_000) return false;
    const [type] = name.split('-');
    const count = counts.get(type) ?? 0;
    counts.set(type, count + 1);
    return count < perType;
  });
}

export function errorsIn(data: string, catalog: Catalog): Issue[] {
  return validateContent({ data }, catalog).filter(({ severity }) => severity === 'error');
}
