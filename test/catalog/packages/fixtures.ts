import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { bytesOf, conceptMap, serve } from '../fixtures.js';

/** A tar archive of `{ path, content, type, linkpath }`, with no check that the entries are proper. */
export function tarOf(entries) {
  const blocks = entries.flatMap(({ content = '', type = 'File', ...entry }) => {
    const data = bytesOf(content);
    const header = new Header({ ...entry, type, size: data.length, mode: 0o644 });
    header.encode();
    return [header.block, data, Buffer.alloc(-data.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** The entries of a package whose one ConceptMap has the URL `http://example.org/NAME`. */
export function packageEntries(id, dependencies = {}) {
  const [name, version] = id.split('#');
  return [
    { path: 'package/package.json', content: { name, version, dependencies } },
    { path: 'package/ConceptMap-a.json', content: conceptMap(`http://example.org/${name}`, version) },
  ];
}

export function archiveOfPackage(id, dependencies, ...more) {
  return gzipSync(tarOf([...packageEntries(id, dependencies), ...more]));
}

/** A registry of `{ 'name#version': dependencies }`. `send` may spoil a download. */
export async function registryOf(packages, send = (archive, response) => response.end(archive)) {
  const server = await serve((request, response) => {
    const [, name, version] = request.url.split('/');
    const ids = Object.keys(packages).filter((id) => id.startsWith(`${name}#`));
    const archive = (id) => archiveOfPackage(id, packages[id]);
    if (ids.length === 0) return response.writeHead(404).end();
    if (version) return send(archive(`${name}#${version}`), response);
    const versions = ids.map((id) => {
      const shasum = createHash('sha1').update(archive(id)).digest('hex');
      return [id.split('#')[1], { dist: { shasum, tarball: `${server.url}/${id.replace('#', '/')}` } }];
    });
    response.end(bytesOf({ 'dist-tags': { latest: versions[0][0] }, versions: Object.fromEntries(versions) }));
  });
  return { ...server, downloads: () => server.requests.filter((path) => path.lastIndexOf('/') > 0) };
}
