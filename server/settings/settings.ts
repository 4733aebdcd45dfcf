import { accessSettings } from './access-settings.js';
import { definitionSettings } from './definition-settings.js';
import { jobSettings } from './job-settings.js';
import { limitSettings } from './limit-settings.js';
import { listenSettings, logSettings } from './listen-settings.js';
import type { ValuesOf } from './setting.js';
import { storeSettings } from './store-settings.js';

/** The settings of a process that runs transforms on a store, whether it listens or not. */
export const runtimeSettings = {
  ...storeSettings,
  ...definitionSettings,
  ...limitSettings,
  ...jobSettings,
  ...logSettings,
};

/** Every setting. One config file can therefore serve all commands. */
export const serverSettings = { ...listenSettings, ...accessSettings, ...runtimeSettings };

export type RuntimeSettings = ValuesOf<typeof runtimeSettings>;

export type ServerSettings = ValuesOf<typeof serverSettings>;
