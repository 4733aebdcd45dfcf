import { Command } from 'commander';

export function transformCommand(): Command {
  return new Command('transform');
}
