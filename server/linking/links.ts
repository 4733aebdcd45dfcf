import type { Kysely } from 'kysely';
import type { JobDatabase } from '../jobs/job.js';
import { failure } from '../model/issue.js';

/** Rows are only added. The highest version of a customer's patient is the link, and the others are its history. */
export interface Link {
  readonly client: string;
  /** The customer's id. */
  readonly patient: string;
  readonly version: number;
  /** The base URL of the patient server, and the id there. */
  readonly server: string;
  readonly internal: string;
  readonly status: 'LINKED' | 'DE-LINKED';
  readonly job: string | null;
  readonly changed_at: number;
}

export function isPatientId(id: unknown): id is string {
  return typeof id === 'string' && /^[^\p{Cc}\p{Cs}]{1,255}$/u.test(id);
}

function linksIn(db: JobDatabase): Kysely<{ patient_links: Link }> {
  return db as unknown as Kysely<{ patient_links: Link }>;
}

/** The newest first. */
export async function linkHistory(db: JobDatabase, client: string, patient: string, limit?: number): Promise<Link[]> {
  if (!isPatientId(patient)) return [];
  const history = linksIn(db).selectFrom('patient_links').selectAll();
  const ordered = history.where('client', '=', client).where('patient', '=', patient).orderBy('version', 'desc');
  return (limit ? ordered.limit(limit) : ordered).execute();
}

export async function currentLink(db: JobDatabase, client: string, patient: string): Promise<Link | undefined> {
  const [last] = await linkHistory(db, client, patient, 1);
  return last?.status === 'LINKED' ? last : undefined;
}

export async function requireLink(db: JobDatabase, client: string, patient: string): Promise<Link> {
  const link = await currentLink(db, client, patient);
  if (link) return link;
  throw failure('not-found', `The patient "${patient}" is not linked. Link it with POST /link.`);
}

/** Only one workflow for a patient is open at a time, so nothing else can take this version. */
export async function addLink(
  db: JobDatabase,
  link: Pick<Link, 'client' | 'patient' | 'server' | 'internal' | 'job'>,
): Promise<void> {
  const [last] = await linkHistory(db, link.client, link.patient, 1);
  await linksIn(db)
    .insertInto('patient_links')
    .values({ ...link, version: (last?.version ?? 0) + 1, status: 'LINKED', changed_at: Date.now() })
    .execute();
}

export async function unlink(db: JobDatabase, client: string, patient: string): Promise<void> {
  const link = await requireLink(db, client, patient);
  await linksIn(db)
    .insertInto('patient_links')
    .values({ ...link, version: link.version + 1, status: 'DE-LINKED', job: null, changed_at: Date.now() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** A patient server other than this one on which links were made. */
export async function otherServer(db: JobDatabase, server: string): Promise<string | undefined> {
  const others = linksIn(db).selectFrom('patient_links').select('server').where('server', '!=', server);
  return (await others.limit(1).executeTakeFirst())?.server;
}
