import { highest } from '../../catalog/version.js';
import { warning, type Issue } from '../../model/issue.js';
import type { VersionHead } from '../../store/resources.js';
import { searchParameters } from '../../store/search/parameters.js';
import type { Base, Upload, WriteRequest } from './exchange.js';
import { describeReadOnly, findReadOnly } from './read-only.js';
import { isSubset } from './subset.js';

/** What the client should know about the upload that was just stored as `head`. */
export async function uploadWarnings(base: Base, request: WriteRequest, head: VersionHead): Promise<Issue[]> {
  const { upload } = request;
  return [
    ...(await placeWarnings(base, head)),
    ...queryWarnings(base, request),
    ...contentWarnings(upload),
    ...upload.issues,
  ];
}

async function placeWarnings(base: Base, head: VersionHead): Promise<Issue[]> {
  const { kind, id, url, version } = head;
  const messages: string[] = [];
  const namesake = await findReadOnly(base, kind, id);
  if (namesake) messages.push(`This takes the id of ${describeReadOnly(namesake)}, which is still found by its URL.`);
  if (url) {
    for (const layer of base.layers) {
      for (const entry of layer.versions(kind, url)) {
        messages.push(`This hides ${describeReadOnly({ entry, layer })} until it is deleted.`);
      }
    }
    const winner = highest(await base.store.resources.withUrl(head, url));
    if (winner && winner.id !== id) {
      const remedy = version
        ? `Ask for ${url}|${version} to use this one.`
        : 'Give this one a higher version, or delete that.';
      messages.push(
        `This is not the version that will run: ${url} means the highest, ${winner.version} (${kind}/${winner.id}). ${remedy}`,
      );
    }
  }
  return messages.map((message) => warning(message, { code: 'business-rule' }));
}

/** Some clients write the condition of a create as a query, which FHIR gives no meaning. */
function queryWarnings({ release }: Base, { kind, method, query }: WriteRequest): Issue[] {
  if (method !== 'POST' || !searchParameters({ release, kind }).some(({ name }) => query.has(name))) return [];
  const message = 'The query of a POST is no condition, so it was ignored. Send a condition as If-None-Exist.';
  return [warning(message, { code: 'not-supported' })];
}

function contentWarnings({ resource }: Upload): Issue[] {
  const warnings: Issue[] = [];
  if (isSubset(resource)) {
    const message =
      'This is tagged SUBSETTED, as what _summary and _elements give. What was left out is not in this version.';
    warnings.push(warning(message, { code: 'incomplete', path: `${resource.resourceType}.meta.tag` }));
  }
  if (typeof resource.url === 'string' && resource.url.includes('|')) {
    const message = 'No map can name this by its url, since "|" starts a version there. Put the version in "version".';
    warnings.push(warning(message, { code: 'value', path: `${resource.resourceType}.url` }));
  }
  return warnings;
}
