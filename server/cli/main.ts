#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { packageVersion } from '../model/installation.js';
import { SmelterError } from '../model/issue.js';
import { backupCommand } from './backup.js';
import { checkCommand } from './check.js';
import { convertCommand } from './convert.js';
import { copyStoreCommand } from './copy-store.js';
import { fhirpathCommand } from './fhirpath.js';
import { fileFailure } from './files.js';
import { jobsCommand } from './jobs.js';
import { packagesCommand } from './packages.js';
import { serveCommand } from './serve.js';
import { transformCommand } from './transform.js';
import { typesCommand } from './types.js';
import { validateCommand } from './validate.js';
import { workerCommand } from './worker.js';

// A command imports the server, the store and other heavy parts inside its action, so that the others start quickly.
const commands = [
  serveCommand,
  transformCommand,
  checkCommand,
  convertCommand,
  validateCommand,
  typesCommand,
  fhirpathCommand,
  packagesCommand,
  workerCommand,
  jobsCommand,
  backupCommand,
  copyStoreCommand,
];

function throwInsteadOfExit(command: Command): void {
  command.exitOverride().showHelpAfterError('Add --help for the options and an example.');
  command.commands.forEach(throwInsteadOfExit);
}

const program = new Command('smelter')
  .description('Compile and run FHIR Mapping Language maps.')
  .version(packageVersion());
for (const command of commands) program.addCommand(command());
throwInsteadOfExit(program);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code === 'EPIPE') process.exit();
  console.error(fileFailure('write', 'to standard output', error).message);
  process.exit(2);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof SmelterError) {
    console.error(error.message);
    process.exitCode = error.kind === 'usage' ? 2 : 1;
  } else {
    throw error;
  }
}
