import { objectSource, resolveSettings } from '../settings/resolve.js';
import type { InputsOf } from '../settings/setting.js';
import { serverSettings, type ServerSettings } from '../settings/settings.js';

/** The keys and values of the config file. */
export type ServerOptions = InputsOf<typeof serverSettings>;

export interface SmelterServer {
  /** Where it listens, such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** That URL with the base path, such as `http://127.0.0.1:8080/fhir`. */
  readonly baseUrl: string;
  /** Finishes the running requests, and then releases the port, the threads and the database. */
  close(): Promise<void>;
}

/** Starts a server, and resolves when it is listening. It reads no environment variable and no config file. */
export async function createServer(options: ServerOptions = {}): Promise<SmelterServer> {
  return startServer(resolveSettings(serverSettings, [objectSource(options, 'the options')]));
}

/** Everything is loaded here and not before, so that users of the engine alone do without Express and SQLite. */
export async function startServer(settings: ServerSettings): Promise<SmelterServer> {
  const { checkExposure } = await import('./access/exposure.js');
  checkExposure(settings);
  const { openRuntime } = await import('../workers/runtime.js');
  const runtime = await openRuntime(settings);
  const opened: { close(): unknown }[] = [runtime];
  const closeAll = async (): Promise<void> => {
    for (const part of opened.reverse()) await part.close();
  };
  try {
    const { serve } = await import('./serve.js');
    const url = await serve({ ...runtime, settings }, opened);
    let closing: Promise<void> | undefined;
    return { url, baseUrl: url + settings.basePath, close: () => (closing ??= closeAll()) };
  } catch (error) {
    await closeAll();
    throw error;
  }
}
