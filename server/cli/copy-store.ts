import { Command } from 'commander';

export function copyStoreCommand(): Command {
  return new Command('copy-store');
}
