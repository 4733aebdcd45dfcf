import { chmodSync, copyFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Step } from './step.js';

/**
 * A few bundled files start several times faster than hundreds of modules. Dependencies stay outside, except Kysely,
 * whose own modules would be a third of a server's start.
 */
export const code: Step = {
  name: 'code',
  output: 'dist/code',
  inputs: ['server', 'scripts/build/code.ts'],
  async build() {
    await build({
      entryPoints: { index: 'server/index.ts', cli: 'server/cli/main.ts', worker: 'server/workers/worker.ts' },
      outdir: this.output,
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      packages: 'external',
      alias: { kysely: fileURLToPath(import.meta.resolve('kysely')) },
    });
    copyFileSync('node_modules/kysely/LICENSE', 'dist/code/kysely.LICENSE');
    chmodSync('dist/code/cli.js', 0o755);
  },
};
