import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { installedPath } from '../model/installation.js';
import { failure } from '../model/issue.js';
import type { Call } from './call.js';
import type { Reply } from './reply.js';
import type { Route } from './route.js';

const folder = installedPath('dist', 'workbench');

const mediaTypes: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

async function fileReply(call: Call, name: string): Promise<Reply> {
  if (!(await readdir(folder)).includes(name)) throw failure('not-found', `The workbench has no file "${name}".`);
  const body = await readFile(join(folder, name));
  const headers = {
    'Content-Type': `${mediaTypes[extname(name)] ?? 'text/plain'}; charset=utf-8`,
    // A browser asks each time, so it never runs an old page against an upgraded server.
    'Cache-Control': 'no-cache',
    ETag: `W/"${createHash('sha256').update(body).digest('base64url')}"`,
  };
  return call.header('if-none-match') === headers.ETag ? { status: 304, headers } : { body, headers };
}

/** The files are public, since the page has to load before it can ask for a credential. */
export const workbenchRoutes: readonly Route[] = [
  {
    method: 'GET',
    path: '/',
    summary: 'The workbench, a page for writing and trying maps.',
    right: 'public',
    handle: (call) => fileReply(call, 'index.html'),
  },
  {
    method: 'GET',
    path: '/workbench/:file',
    summary: "The workbench's script, styles and examples.",
    right: 'public',
    handle: (call) => fileReply(call, call.params.file ?? ''),
  },
];
