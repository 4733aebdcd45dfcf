import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { openStore, type StoreOptions } from '../../server/store/store.js';
import { conceptMap } from '../http/rest/samples.js';
import { spawnTestServer } from '../http/test-server.js';
import { describeDatabases } from './databases.js';

const serve = ({ data, database }: StoreOptions) =>
  spawnTestServer(['--data', data, '--workers', '1', ...(database ? ['--database', database] : [])]);

const parts = ['a', 'b', 'c'];

function transactionOf(name: string) {
  const entry = parts.map((part) => ({
    request: { method: 'POST', url: 'ConceptMap' },
    resource: conceptMap(`${name}.${part}`, { title: name, description: 'x'.repeat(5000) }),
  }));
  return { resourceType: 'Bundle', type: 'transaction', entry };
}

describeDatabases((fresh) => {
  test('after kills amid writes, every acknowledged write is there, and no half transaction', async () => {
    const options = await fresh();
    const acknowledged: string[] = [];
    let sent = 0;
    // SQLite dies with the process. PostgreSQL only loses a connection, which has fewer ways to go wrong.
    const kills = options.database ? 4 : 20;
    for (const delay of fc.sample(fc.noBias(fc.nat(80)), { numRuns: kills, seed: 1 })) {
      const { http, stop } = await serve(options);
      let writers: Promise<void>[] = [];
      await new Promise<void>((firstAnswer) => {
        const write = async () => {
          for (;;) {
            const name = `t${sent++}`;
            const reply = await http
              .post('/fhir')
              .send(transactionOf(name))
              .catch(() => undefined);
            firstAnswer();
            if (!reply) return;
            expect(reply.status).toBe(200);
            acknowledged.push(name);
          }
        };
        writers = Array.from({ length: 4 }, write);
      });
      await sleep(delay);
      await stop('SIGKILL');
      await Promise.all(writers);
    }

    const { http, stop } = await serve(options);
    const found = new Map<string, number>();
    for (let offset = 0, total = 1; offset < total; offset += 1000) {
      const { body } = await http.get(`/fhir/ConceptMap?description=xxx&_count=1000&_offset=${offset}`);
      for (const { resource } of body.entry) found.set(resource.title, (found.get(resource.title) ?? 0) + 1);
      total = body.total;
    }
    await stop();
    expect(acknowledged.length).toBeGreaterThanOrEqual(kills);
    expect(acknowledged.filter((name) => !found.has(name))).toEqual([]);
    expect([...found].filter(([, count]) => count !== parts.length)).toEqual([]);
    const store = await openStore(options);
    expect(await store.sequence().finally(() => store.close())).toBe(found.size * parts.length);
  }, 300_000);

  test('processes that start at once on a new database share it, and one of their updates wins', async () => {
    const options = await fresh();
    const servers = await Promise.all([serve(options), serve(options), serve(options)]);
    const resource = await servers[0].store(conceptMap('shared'));
    const updates = servers.flatMap(({ http }) =>
      Array.from({ length: 7 }, () => http.put('/fhir/ConceptMap/shared').set('If-Match', 'W/"1"').send(resource)),
    );
    expect((await Promise.all(updates)).map(({ status }) => status).sort()).toEqual([200, ...Array(20).fill(412)]);
    await Promise.all(servers.map(({ stop }) => stop()));
  });
});
