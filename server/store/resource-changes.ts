import { isModelKind } from '../catalog/entry.js';
import { stringifyJson } from '../formats/json-text.js';
import { objectOf, textOf, type Resource } from '../model/json.js';
import { headOf, resourcesIn, type Shelf, type VersionHead } from './resources.js';
import { indexResource } from './search/sql.js';
import type { Database, ResourceRow } from './tables.js';

export interface NewVersion {
  readonly method: 'POST' | 'PUT';
  readonly resource: Resource;
  readonly fml?: string;
}

export interface ResourceChanges {
  /** Makes this the next version under that id. Gives the resource as it was stored: with its id and meta. */
  save(shelf: Shelf, id: string, version: NewVersion): Promise<{ head: VersionHead; resource: Resource }>;
  /** Gives the record of the deletion, or nothing if no resource has the id. */
  remove(shelf: Shelf, id: string): Promise<VersionHead | undefined>;
}

type Facts = Pick<ResourceRow, 'id' | 'method' | 'url' | 'version' | 'logical'>;

export function resourceChanges(db: Database, nextSequence: () => Promise<number>): ResourceChanges {
  const resources = resourcesIn(db);

  async function append({ release, kind }: Shelf, before: VersionHead | undefined, facts: Facts): Promise<VersionHead> {
    const sequence = await nextSequence();
    if (before)
      await db.updateTable('resources').set({ ended: sequence }).where('sequence', '=', before.sequence).execute();
    const row: ResourceRow = {
      ...facts,
      sequence,
      ended: null,
      release,
      kind,
      version_id: (before?.versionId ?? 0) + 1,
      created: !before || before.method === 'DELETE' ? 1 : 0,
      last_updated: new Date().toISOString(),
    };
    await db.insertInto('resources').values(row).execute();
    return headOf(row);
  }

  return {
    async save(shelf, id, { method, resource: sent, fml }) {
      const head = await append(shelf, await resources.latest(shelf, id), {
        id,
        method,
        url: textOf(sent.url) || null,
        version: textOf(sent.version) || null,
        logical: shelf.kind === 'StructureDefinition' && isModelKind(sent.kind) ? 1 : 0,
      });
      const meta = { ...objectOf(sent.meta), versionId: String(head.versionId), lastUpdated: head.lastUpdated };
      const first = { resourceType: sent.resourceType, id, meta };
      const resource = { ...first, ...sent, ...first };
      await db
        .insertInto('resource_contents')
        .values({ sequence: head.sequence, json: stringifyJson(resource), fml: fml ? Buffer.from(fml) : null })
        .execute();
      await indexResource(db, head, resource);
      return { head, resource };
    },
    async remove(shelf, id) {
      const before = await resources.latest(shelf, id);
      if (!before || before.method === 'DELETE') return undefined;
      return append(shelf, before, { id, method: 'DELETE', url: null, version: null, logical: 0 });
    },
  };
}
