import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createCatalog } from '../../server/catalog/create-catalog.js';
import { entryFromResource } from '../../server/catalog/entry.js';
import { MemoryLayer } from '../../server/catalog/memory-layer.js';

const cleanUps = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp();
});

/** A temporary folder with these files. Objects are written as JSON. */
export function folderOf(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'smelter-catalog-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytesOf(content));
  }
  return folder;
}

export function bytesOf(content) {
  return Buffer.isBuffer(content)
    ? content
    : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));
}

/** A server on loopback that lives for one test, and records the paths that it was asked for. */
export async function serve(handle) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    handle(request, response);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  cleanUps.push(() => new Promise((resolve) => server.close(resolve).closeAllConnections()));
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}`, requests };
}

export function catalogOf(...resources) {
  const entries = resources.map((resource) => entryFromResource(resource));
  return createCatalog('4.0', [new MemoryLayer('loaded', entries)]);
}

export function conceptMap(url, version) {
  return { resourceType: 'ConceptMap', url, version, status: 'active' };
}

export function mapText(url, rule = 'src.id -> tgt.id;') {
  return `map "${url}" = "Test"\ngroup main(source src, target tgt) {\n  ${rule}\n}\n`;
}
