import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import supertest from 'supertest';
import { createServer, type ServerOptions } from '../../server/http/server.js';
import { installedPath } from '../../server/model/installation.js';

const cleanUps: (() => unknown)[] = [];

afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-test-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Supertest on a URL, with the reply as `.text` whatever its type. */
function clientOf(url: string) {
  const http = supertest.agent(url).buffer(true);
  return {
    http,
    /** Stores FML text or a resource, and gives the stored resource. */
    async store(definition: string | { resourceType: string; [key: string]: unknown }, base = '/fhir') {
      const reply =
        typeof definition === 'string'
          ? await http.post(`${base}/StructureMap`).type('text/fhir-mapping').send(definition)
          : await http.post(`${base}/${definition.resourceType}`).send(definition);
      if (!reply.ok) throw new Error(reply.text);
      return reply.body;
    },
  };
}

/** A server in this process, on a free port and an empty folder. It is closed after the file's tests at the latest. */
export async function startTestServer(options: ServerOptions = {}) {
  const data = options.data ?? temporaryFolder();
  const defaults = {
    port: 0,
    data,
    cache: join(data, 'cache'),
    offline: true,
    workers: 2,
    logLevel: 'silent',
  } as const;
  const server = await createServer({ ...defaults, ...options });
  cleanUps.push(() => server.close());
  return { ...server, ...clientOf(server.url), data };
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;

/** `smelter serve` as a process of its own, for tests of signals, logs and memory. */
export async function spawnTestServer(flags: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const data = flags.includes('--data') ? [] : ['--data', temporaryFolder()];
  const command = [installedPath('dist/code/cli.js'), 'serve', '--port', '0', ...data, ...flags];
  const child = spawn(process.execPath, command, { env: { ...process.env, SMELTER_OFFLINE: 'true', ...env } });
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  const exited = once(child, 'close').then(([code]) => code as number | null);
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited);
  cleanUps.push(() => stop('SIGKILL'));
  const failed = exited.then((code) => Promise.reject(new Error(`Exit code ${code}: ${log}`)));
  const [line] = await Promise.race([once(child.stdout, 'data'), failed]);
  const url = /https?:\S+/.exec(String(line))?.[0] ?? '';
  return { url, baseUrl: `${url}/fhir`, ...clientOf(url), pid: child.pid, stop, log: () => log };
}
