import type { Logger } from 'pino';
import type { RuntimeSettings } from '../settings/settings.js';
import type { Store } from '../store/store.js';
import { openDefinitions, type Definitions } from './definitions.js';
import { createPool, type Pool } from './pool.js';

/** All that it takes to run transforms on a store, with or without HTTP. */
export interface Runtime {
  readonly settings: RuntimeSettings;
  readonly log: Logger;
  readonly store: Store;
  readonly definitions: Definitions;
  readonly pool: Pool;
  close(): Promise<void>;
}

async function openStorage(settings: RuntimeSettings): Promise<Pick<Runtime, 'log' | 'store' | 'definitions'>> {
  const [{ createLog }, { openStore }] = await Promise.all([import('./log.js'), import('../store/store.js')]);
  const log = createLog(settings.logLevel);
  const store = await openStore(settings);
  try {
    // These issues are about the operator's own files and packages, so they hold no patient data.
    const definitions = await openDefinitions(settings, store, ({ message }) => log.warn(message));
    return { log, store, definitions };
  } catch (error) {
    await store.close();
    throw error;
  }
}

export async function openRuntime(settings: RuntimeSettings): Promise<Runtime> {
  const opening = openStorage(settings);
  const definitions = opening.then((opened) => opened.definitions);
  const pool = createPool(settings, definitions);
  try {
    const [opened] = await Promise.all([opening, definitions]);
    const close = async (): Promise<void> => {
      await pool.close();
      await opened.store.close();
      opened.log.flush();
    };
    return { ...opened, settings, pool, close };
  } catch (error) {
    await pool.close();
    throw error;
  }
}
