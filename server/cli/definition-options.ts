import { createRequire } from 'node:module';
import { constants } from 'node:os';
import type * as CliProgress from 'cli-progress';
import type { Command } from 'commander';
import type { Catalog, Entry } from '../catalog/catalog.js';
import { createFetcher } from '../catalog/fetch-definitions.js';
import type { Wanted } from '../catalog/needs.js';
import { openCatalog, type OpenCatalog } from '../catalog/open-catalog.js';
import type { DownloadProgress } from '../catalog/packages/registry.js';
import { installedPath } from '../model/installation.js';
import { catalogOptionsOf, definitionSettings, fetchHostsOf } from '../settings/definition-settings.js';
import { printIssue } from './files.js';
import { addSettings, readSettings } from './setting-options.js';

/** The flags that every command takes. */
export function addDefinitionOptions(command: Command): Command {
  return addSettings(command, definitionSettings);
}

/** Opens the catalog that a command's flags, the environment and the config file describe. */
export async function openFromOptions(command: Command): Promise<Catalog> {
  const options = catalogOptionsOf(await readSettings(command, definitionSettings));
  const open = (): Promise<OpenCatalog> =>
    openCatalog({ ...options, onIssue: printIssue, onProgress: progressPrinter() });
  return (await (options.packages?.length ? exitingOnSignal(open) : open())).catalog;
}

/** The catalog with what it lacks of a definition and its needs, as far as `--fetch-host` allows. */
export async function withFetched(command: Command, catalog: Catalog, start: Wanted | Entry): Promise<Catalog> {
  const fetcher = createFetcher(fetchHostsOf(await readSettings(command, definitionSettings)));
  return catalog.with(await fetcher.fetchMissing(catalog, start, printIssue));
}

/** While the work lasts, a signal ends the process by `exit`, which lets the cache remove a half-unpacked package. */
export async function exitingOnSignal<T>(work: () => Promise<T>): Promise<T> {
  const exit = (signal: NodeJS.Signals): never => process.exit(128 + constants.signals[signal]);
  process.on('SIGINT', exit).on('SIGTERM', exit);
  try {
    return await work();
  } finally {
    process.off('SIGINT', exit).off('SIGTERM', exit);
  }
}

/** Shows each download as a bar on a terminal, and as one line elsewhere. */
export function progressPrinter(): (progress: DownloadProgress) => void {
  let bar: CliProgress.SingleBar | undefined;
  return ({ package: id, received, total = received, done }) => {
    const size = received < 2 ** 20 ? `${Math.ceil(received / 2 ** 10)} KB` : `${(received / 2 ** 20).toFixed(1)} MB`;
    if (!process.stderr.isTTY) {
      if (done) console.error(`Received ${size} of ${id}`);
      return;
    }
    if (!bar) {
      const { SingleBar } = createRequire(installedPath('package.json'))('cli-progress') as typeof CliProgress;
      bar = new SingleBar({ format: '{id} [{bar}] {percentage}% {size}', barsize: 30, linewrap: true });
      bar.start(total, received, { id, size });
    }
    bar.setTotal(total);
    bar.update(received, { size });
    if (done) {
      bar.stop();
      bar = undefined;
    }
  };
}
