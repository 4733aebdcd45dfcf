import { readFileSync } from 'node:fs';
import { installedPath, packageVersion } from '../../server/model/installation.js';
import { programCommand } from '../program-command.js';
import type { Job } from '../workloads/workload.js';
import { startLineSession, type LineSession } from './line-session.js';
import type { Peer } from './peer.js';

interface NodePeer extends Peer {
  install(): Promise<{ version: string; start(job: Job): LineSession }>;
}

function nodePeer(name: string, program: string, version: () => string): NodePeer {
  return {
    name,
    warmUp: 2000,
    async install() {
      const command = await programCommand(`peers/programs/${program}.ts`);
      return { version: version(), start: (job) => startLineSession(command, job) };
    },
  };
}

export const smelter = nodePeer('Smelter', 'smelter', packageVersion);
export const byHand = nodePeer('hand-written', 'by-hand', () => `on Node.js ${process.versions.node}`);

/** It is a development dependency already, since the tests use its client. */
export const medplum = nodePeer('Medplum', 'medplum', () => {
  const manifest = readFileSync(installedPath('node_modules/@medplum/core/package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
});
