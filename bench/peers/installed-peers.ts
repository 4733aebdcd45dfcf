import { execFile } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { installedPath } from '../../server/model/installation.js';
import { startLineSession } from './line-session.js';
import type { Peer } from './peer.js';

const run = promisify(execFile);
const programs = installedPath('bench/peers/programs');

/** From PyPI, into an environment of its own. */
function pythonPeer(name: string, version: string, program: string, alsoNeeds: readonly string[] = []): Peer {
  const project = name.toLowerCase();
  const folder = installedPath('.cache/peers', project);
  const python = join(folder, 'bin/python');
  return {
    name,
    warmUp: 500,
    async install() {
      if (!existsSync(python)) await run('python3', ['-m', 'venv', folder]);
      await run(python, ['-m', 'pip', 'install', '--quiet', `${project}==${version}`, ...alsoNeeds]);
      const runtime = (await run(python, ['--version'])).stdout.trim();
      const command = [python, '-B', join(programs, program)];
      return { version: `${version} on ${runtime}`, start: (job) => startLineSession(command, job) };
    },
  };
}

// Its models import six, which it does not declare.
export const malacHd = pythonPeer('MaLaC-HD', '1.9.1', 'run_malac_hd.py', ['six']);
export const fhircraft = pythonPeer('Fhircraft', '0.9.0', 'run_fhircraft.py');

export const fmlEngine: Peer = {
  name: 'fml-engine',
  warmUp: 0,
  async install() {
    const cwd = installedPath('.cache/peers/fml-engine');
    cpSync(installedPath('bench/peers/fml-engine'), cwd, { recursive: true, preserveTimestamps: true });
    // The crate asks for a newer compiler than it needs.
    await run('cargo', ['build', '--quiet', '--release', '--ignore-rust-version'], { cwd });
    const [crate] = /[\d.]+$/.exec((await run('cargo', ['pkgid', 'fml-engine'], { cwd })).stdout.trim()) ?? [];
    const [compiler] = /rustc \S+/.exec((await run('rustc', ['--version'], { cwd })).stdout) ?? [];
    const command = [join(cwd, 'target/release/fml-engine-peer')];
    return { version: `${crate} with ${compiler}`, start: (job) => startLineSession(command, job) };
  },
};
