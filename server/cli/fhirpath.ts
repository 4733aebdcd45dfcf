import { Command } from 'commander';

export function fhirpathCommand(): Command {
  return new Command('fhirpath');
}
