import { basename } from 'node:path';
import { build } from 'esbuild';
import { installedPath } from '../server/model/installation.js';

/** The command for a program in `bench/`, as plain JavaScript: under tsx it would pay for a loader and for kept names. */
export async function programCommand(source: string): Promise<string[]> {
  const outfile = installedPath('.cache/bench', `${basename(source, '.ts')}.js`);
  const entryPoints = [installedPath('bench', source)];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  return [process.execPath, outfile];
}
