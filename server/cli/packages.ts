import { Command } from 'commander';

export function packagesCommand(): Command {
  return new Command('packages');
}
