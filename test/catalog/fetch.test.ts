import { gzipSync } from 'node:zlib';
import { entryFromText } from '../../server/catalog/entry.js';
import { createFetcher } from '../../server/catalog/fetch-definitions.js';
import { guardedFetch, isAllowedUrl } from '../../server/catalog/fetch.js';
import { bytesOf, catalogOf, conceptMap, mapText, serve } from './fixtures.js';

const redirecting = (location, status = 302) => serve((_, response) => response.writeHead(status, { location }).end());

test.each([
  ['https://maps.example.org/a', 'Maps.example.org', true],
  ['http://maps.example.org:8080/a', 'maps.example.org', true],
  ['https://maps.example.org/a', 'maps.example.org:443', true],
  ['http://maps.example.org:8080/a', 'maps.example.org:80', false],
  ['http://maps.example.org/a', 'https://maps.example.org', false],
  ['https://maps.example.org:8443/a', 'https://maps.example.org', false],
  ['https://maps.example.org/a', '*.example.org', true],
  ['https://badexample.org/a', '*.example.org', false],
  ['https://maps.example.org.example.com/a', 'maps.example.org', false],
  ['https://maps.example.org@example.com/a', 'maps.example.org', false],
  ['http://[::1]:8080/a', '[::1]:8080', true],
  ['ftp://maps.example.org/a', 'maps.example.org', false],
])('%s with the host %s: %s', (url, host, allowed) => expect(isAllowedUrl(url, [host])).toBe(allowed));

describe('guardedFetch', () => {
  test('makes no request to another host, at first or after a redirect', async () => {
    const other = await serve((_, response) => response.end());
    const allowed = await redirecting(other.url);
    await expect(guardedFetch(other.url, { hosts: [allowed.host] })).rejects.toThrow('is not an allowed host');
    await expect(guardedFetch(allowed.url, { hosts: [allowed.host] })).rejects.toThrow(`redirected to ${other.host}`);
    expect(other.requests).toEqual([]);
  });

  test('follows a redirect to an allowed host, without the credentials', async () => {
    const second = await serve((request, response) => response.end(request.headers.authorization ?? 'none'));
    const first = await redirecting(second.url);
    const { body } = await guardedFetch(first.url, {
      hosts: [first.host, second.host],
      headers: { authorization: 'secret' },
    });
    expect(body.toString()).toBe('none');
  });

  test('does not turn a POST into a GET, and does not follow redirects for ever', async () => {
    const { url, host } = await redirecting('/again');
    expect(await guardedFetch(url, { hosts: [host], method: 'POST', body: 'x' })).toMatchObject({ status: 302 });
    await expect(guardedFetch(url, { hosts: [host] })).rejects.toThrow('more than 5 times');
  });

  test('counts the size after decompression', async () => {
    const { url, host } = await serve((_, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(100_000))),
    );
    await expect(guardedFetch(url, { hosts: [host], maxBytes: 10_000 })).rejects.toMatchObject({ kind: 'too-large' });
  });

  test('gives up on a body that never ends', async () => {
    const { url, host } = await serve((_, response) => response.write('a'));
    await expect(guardedFetch(url, { hosts: [host], timeoutMs: 100 })).rejects.toMatchObject({ kind: 'unavailable' });
  });
});

describe('fetching definitions', () => {
  async function site(filesAt) {
    const server = await serve((request, response) => {
      const file = filesAt(server.url)[request.url];
      response.writeHead(file ? 200 : 404).end(file && bytesOf(file));
    });
    return server;
  }
  const wanted = (canonical) => ({ kind: 'StructureMap', canonical });

  test('a map comes with its imports, models and concept maps, each once, and is kept for the next call', async () => {
    const { url, host, requests } = await site((base) => ({
      '/main': `map "${base}/main" = "Main"
        uses "${base}/Row" as source
        uses "http://hl7.org/fhir/StructureDefinition/Patient" as target
        imports "${base}/part"
        group main(source s, target t) { s.a as a then { a -> t.gender = translate(a, '${base}/genders', 'code'); }; }`,
      '/part': `map "${base}/part" = "Part" imports "${base}/main" group part(source s, target t) { s.id -> t.id; }`,
      '/Row': { resourceType: 'StructureDefinition', url: `${base}/Row`, kind: 'logical' },
      '/genders': conceptMap(`${base}/genders`),
    }));
    const fetcher = createFetcher([host]);
    const fetched = await fetcher.fetchMissing(catalogOf(), wanted(`${url}/main`));
    expect(fetched.map((entry) => entry.url.slice(url.length))).toEqual(['/main', '/Row', '/part', '/genders']);
    expect((await fetcher.fetchMissing(catalogOf(), wanted(`${url}/main`)))[0]).toBe(fetched[0]);
    expect(requests).toHaveLength(4);
  });

  test('nothing is fetched from another host, or if the catalog has it', async () => {
    const { url, host, requests } = await site(() => ({}));
    const having = catalogOf().with([entryFromText(mapText(`${url}/main`), '4.0')]);
    expect(await createFetcher(['maps.invalid']).fetchMissing(catalogOf(), wanted(`${url}/main`))).toEqual([]);
    expect(await createFetcher([host]).fetchMissing(having, wanted(`${url}/main`))).toEqual([]);
    expect(requests).toEqual([]);
  });

  test('a file answers to its address, though it names another URL', async () => {
    const { url, host } = await site(() => ({ '/a.fml': mapText('http://example.org/a') }));
    const fetched = await createFetcher([host]).fetchMissing(catalogOf(), wanted(`${url}/a.fml`));
    expect(catalogOf().with(fetched).find('StructureMap', `${url}/a.fml`).parsedMap().map.url).toBe(
      'http://example.org/a',
    );
  });

  test('a missing map or a wrong version fails, and a missing import warns', async () => {
    const { url, host } = await site((base) => ({
      '/a': mapText(`${base}/a`).replace('group', `imports "${base}/gone" group`),
    }));
    const { fetchMissing } = createFetcher([host]);
    await expect(fetchMissing(catalogOf(), wanted(`${url}/gone`))).rejects.toThrow('answered 404');
    await expect(fetchMissing(catalogOf(), wanted(`${url}/a|2`))).rejects.toThrow(`holds StructureMap ${url}/a.`);
    const onIssue = jest.fn();
    expect(await fetchMissing(catalogOf(), wanted(`${url}/a`), onIssue)).toHaveLength(1);
    expect(onIssue.mock.calls).toMatchObject([
      [{ severity: 'warning', message: expect.stringContaining(`${url}/gone`) }],
    ]);
  });
});
