import { execFileSync } from 'node:child_process';
import type { Step } from './step.js';

/** The library's types. Checking is left to `tsc`, so that a start does not wait for it. */
export const declarations: Step = {
  name: 'declarations',
  output: 'dist/types',
  inputs: ['server', 'tsconfig.json', 'scripts/build/tsconfig.declarations.json'],
  build() {
    const command = ['node_modules/typescript/bin/tsc', '--project', 'scripts/build/tsconfig.declarations.json'];
    execFileSync(process.execPath, command, { stdio: 'inherit' });
  },
};
