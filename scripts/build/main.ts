import { code } from './code.js';
import { coreResources } from './core-resources.js';
import { declarations } from './declarations.js';
import { runStep } from './step.js';
import { typeIndex } from './type-index.js';
import { workbench } from './workbench.js';

const skipped = process.argv.slice(2).map((flag) => flag.replace('--skip=', ''));

for (const step of [typeIndex, coreResources, code, workbench, declarations]) {
  if (!skipped.includes(step.name)) await runStep(step);
}
