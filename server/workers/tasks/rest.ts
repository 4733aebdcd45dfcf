import type { DefinitionKind } from '../../catalog/catalog.js';
import { checkMap } from '../../engine/check/check-map.js';
import type { Content } from '../../formats/content.js';
import { decode } from '../../formats/decode.js';
import { parseJson, stringifyJson } from '../../formats/json-text.js';
import { inspectResource, readResource } from '../../formats/resource.js';
import { escapeText, showable } from '../../formats/xml/escape.js';
import { parseMap } from '../../language/parse-map.js';
import { mapToResource } from '../../language/to-resource.js';
import { failure, type Issue } from '../../model/issue.js';
import { textOf, type Resource } from '../../model/json.js';
import type { Release } from '../../model/release.js';
import { checkMapSize } from '../request/inline.js';
import type { TaskContext } from '../task.js';

export interface UploadInput {
  readonly kind: DefinitionKind;
  readonly body: Content;
  /** The release to try first, and to make a resource of FML in. */
  readonly shape: Release;
}

/** In bytes. PostgreSQL indexes no longer value. */
const longestUrl = 2000;

/** Resources cross threads as JSON text, which keeps the digits of decimals. */
export const restTasks = {
  readUpload(
    { kind, body, shape }: UploadInput,
    context: TaskContext,
  ): { json: string; fml?: string; issues: Issue[] } {
    if (kind === 'StructureMap') checkMapSize(body, context);
    const { text, syntax } = decode(body);
    if (!text.trim()) throw failure('unreadable', `The request has no body. Send a ${kind}.`);
    if (syntax === 'fml' && kind !== 'StructureMap') {
      throw failure('usage', `This is FML, which makes a StructureMap and no ${kind}. Send it to StructureMap.`);
    }
    const fml = syntax === 'fml' ? text : undefined;
    const resource = fml === undefined ? readResource(body, shape) : mapResource(fml, shape);
    if (resource.resourceType !== kind) {
      throw failure('usage', `This is a ${resource.resourceType}, but it was sent to ${kind}.`);
    }
    checkCanonical(resource);
    return { json: stringifyJson(resource), fml, issues: inspectResource(resource, shape).issues };
  },

  /** The entries of JSON are left unread, since in a batch each fails alone. */
  readBundle({ body }: { readonly body: Content }, { catalog }: TaskContext): string {
    const { text, syntax } = decode(body);
    return stringifyJson(syntax === 'json' ? parseJson(text) : readResource(body, catalog.release));
  },

  checkStored({ id }: { readonly id: string }, context: TaskContext): Issue[] {
    const entry = context.byId('StructureMap', id);
    return entry ? checkMap(entry.parsedMap(), context.catalog) : [];
  },
};

function mapResource(fml: string, shape: Release): Resource {
  const shown = escapeText(showable(fml.replace(/\r\n?/g, '\n')));
  const text = { status: 'generated', div: `<div xmlns="http://www.w3.org/1999/xhtml"><pre>${shown}</pre></div>` };
  return { ...{ resourceType: 'StructureMap', text }, ...mapToResource(parseMap(fml).map, shape) };
}

function checkCanonical(resource: Resource): void {
  for (const name of ['url', 'version']) {
    const text = textOf(resource[name]) ?? '';
    if (Buffer.byteLength(text) > longestUrl || /[\0\p{Surrogate}]/u.test(text)) {
      const message = `The ${name} must be text of at most ${longestUrl} bytes, without a NUL or half a surrogate pair.`;
      throw failure('unreadable', message, { code: 'value', path: `${resource.resourceType}.${name}` });
    }
  }
}
