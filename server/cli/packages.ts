import { Command } from 'commander';
import { PackageCache } from '../catalog/packages/cache.js';
import { installPackages } from '../catalog/packages/install.js';
import { packageId, parseReference, type PackageReference } from '../catalog/packages/manifest.js';
import { counted } from '../model/counted.js';
import { failure } from '../model/issue.js';
import { catalogOptionsOf, definitionSettings } from '../settings/definition-settings.js';
import { addDefinitionOptions, exitingOnSignal, progressPrinter } from './definition-options.js';
import { printIssue } from './files.js';
import { readSettings } from './setting-options.js';

const examples = `
Examples:
  smelter packages install hl7.fhir.uv.ips#2.0.0
  smelter packages install ./package.tgz --offline
  smelter packages list --cache ~/.fhir/packages`;

export function packagesCommand(): Command {
  // The flags belong to `packages`, so that they may stand before or after the subcommand.
  const packages = addDefinitionOptions(new Command('packages'))
    .description('Manage the cache of FHIR packages.')
    .configureHelp({ showGlobalOptions: true })
    .addHelpText('afterAll', examples);
  packages
    .command('install')
    .description('Install packages and their dependencies.')
    .argument('[package...]', 'NAME#VERSION, NAME for the latest, a .tgz file or a folder')
    .action((sources: string[]) => install(sources, packages));
  packages
    .command('list')
    .description('List the packages in the cache.')
    .action(async () => list(await cacheOf(packages)));
  packages
    .command('remove')
    .description('Remove packages from the cache.')
    .argument('<package...>', 'NAME#VERSION, or NAME for every version')
    .action(async (names: string[]) => {
      const cache = await cacheOf(packages);
      remove(
        cache,
        names.flatMap((name) => named(cache, name)),
      );
    });
  packages
    .command('clear')
    .description('Remove every package from the cache.')
    .action(async () => {
      const cache = await cacheOf(packages);
      remove(cache, cache.list());
    });
  return packages;
}

async function cacheOf(command: Command): Promise<PackageCache> {
  return new PackageCache((await readSettings(command, definitionSettings)).cache);
}

async function install(named: readonly string[], command: Command): Promise<void> {
  const settings = await readSettings(command, definitionSettings);
  const sources = named.length ? named : settings.package;
  if (sources.length === 0) throw failure('usage', 'Name a package to install: NAME#VERSION, a .tgz file or a folder.');
  const options = {
    ...catalogOptionsOf(settings),
    copyFolders: true,
    onIssue: printIssue,
    onProgress: progressPrinter(),
  };
  for (const installed of await exitingOnSignal(() => installPackages(sources, options))) {
    console.log(`Installed ${packageId(installed)} (${counted(installed.files.length, 'definition')})`);
  }
}

function list(cache: PackageCache): void {
  const held = cache.list();
  for (const reference of held) console.log(packageId(reference));
  if (held.length === 0) console.error(`There are no packages in ${cache.folder}.`);
}

function named(cache: PackageCache, text: string): PackageReference[] {
  const { name, version } = parseReference(text);
  const found = cache.list().filter((one) => one.name === name && (name === text || one.version === version));
  if (found.length) return found;
  throw failure('not-found', `${text} is not in ${cache.folder}. See "smelter packages list".`);
}

function remove(cache: PackageCache, references: readonly PackageReference[]): void {
  for (const reference of references) {
    cache.remove(reference);
    console.log(`Removed ${packageId(reference)}`);
  }
  cache.sweep();
}
