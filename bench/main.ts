import { existsSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { table } from '../conformance/table.js';
import { packageVersion } from '../server/model/installation.js';
import { benchBulk } from './bulk.js';
import { benchEdit } from './edit.js';
import { benchHttp } from './http.js';
import { benchJobs } from './jobs.js';
import { writeToPage } from './page.js';
import type { Part, Target } from './part.js';
import { hl7Java } from './peers/hl7.js';
import { fhircraft, fmlEngine, malacHd } from './peers/installed-peers.js';
import { medplum } from './peers/node-peers.js';
import type { Installed, Peer } from './peers/peer.js';
import { benchScaling } from './scaling.js';
import { benchStart } from './start.js';
import { benchStore } from './store.js';
import { benchTransforms } from './transforms.js';

const parts = {
  transforms: benchTransforms,
  scaling: benchScaling,
  http: benchHttp,
  start: benchStart,
  edit: benchEdit,
  store: benchStore,
  bulk: benchBulk,
  jobs: benchJobs,
} satisfies Record<string, Part>;
type PartName = keyof typeof parts;

const usualParts: readonly PartName[] = ['transforms', 'scaling', 'http', 'start', 'edit'];
const allPeers = [hl7Java, malacHd, fmlEngine, medplum, fhircraft];

const command = new Command('npm run bench --')
  .argument('[corpus]', 'the folder of the test corpus, for the workloads that use published maps')
  .addOption(new Option('--part <names...>', 'the parts to run').choices(Object.keys(parts)).default(usualParts))
  .option('--peers [pattern]', 'install the other engines, or those whose name matches, and run them too')
  .option('--workload <pattern>', 'in the part "transforms", only the workloads whose name matches', '')
  .option('--write', 'put the figures of these parts into docs/performance.md')
  .parse();
const options = command.opts<{ part: PartName[]; peers?: string | true; workload: string; write?: true }>();
// npm runs scripts in the package's folder, and a relative path means the caller's.
const corpus = command.args[0] && resolve(process.env.INIT_CWD ?? '', command.args[0]);
if (corpus && !existsSync(join(corpus, 'cross-version')))
  command.error(`${corpus} is not the corpus.`, { exitCode: 2 });

const wanted = options.peers && new RegExp(options.peers === true ? '' : options.peers, 'i');
const peers = new Map<Peer, Installed | Error>();
for (const peer of allPeers.filter(({ name }) => wanted && wanted.test(name))) {
  console.error(`Installing ${peer.name}`);
  peers.set(peer, await peer.install().catch((error: Error) => error));
}

const setup = [
  `Smelter ${packageVersion()} on Node.js ${process.versions.node}`,
  ...[...peers].flatMap(([{ name }, installed]) => (installed instanceof Error ? [] : `${name} ${installed.version}`)),
  `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`,
].map((line) => `- ${line}`);

const targetTable = (targets: readonly Target[]): string =>
  table(
    ['Ratio', 'Target', 'Measured', 'Met'],
    targets.map(({ measure, wanted, found, met }) => [
      measure,
      wanted,
      found,
      met === undefined ? '' : met ? 'yes' : '**no**',
    ]),
  );

const setting = { corpus, peers, workloads: new RegExp(options.workload, 'i') };
console.log(`${setup.join('\n')}\n`);
for (const name of options.part) {
  console.error(`Measuring ${name}`);
  const { text, targets, chart } = await parts[name](setting);
  const section = targets.length ? `${text}\n\n${targetTable(targets)}` : text;
  console.log(`## ${name}\n\n${section}\n`);
  if (options.write) await writeToPage(name, section, chart);
}
if (options.write && options.part.includes('transforms')) await writeToPage('setup', setup.join('\n'));
