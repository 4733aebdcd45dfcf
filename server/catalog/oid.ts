import { readFileSync } from 'node:fs';
import { installedPath } from '../model/installation.js';

/** The table has a line for each OID: the OID, a tab, and its URI. */
export const oidTablePath = installedPath('dist', 'definitions', 'core', 'oids.tsv');

let table: ReadonlyMap<string, string> | undefined;

/** The URI that FHIR uses for an OID, which may be given with or without `urn:oid:`. */
export function uriOfOid(oid: string): string | undefined {
  table ??= new Map(
    readFileSync(oidTablePath, 'utf8')
      .split('\n')
      .map((line) => line.split('\t') as [string, string]),
  );
  return table.get(oid.startsWith('urn:oid:') ? oid.slice('urn:oid:'.length) : oid);
}
