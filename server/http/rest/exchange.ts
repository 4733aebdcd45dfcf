import { STATUS_CODES } from 'node:http';
import type { DefinitionKind, Layer } from '../../catalog/catalog.js';
import type { Issue } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import type { ServedRelease } from '../../model/release.js';
import type { VersionHead } from '../../store/resources.js';
import type { StoreView } from '../../store/store.js';

/** One FHIR base, as an interaction sees it. */
export interface Base<View extends StoreView = StoreView> {
  readonly release: ServedRelease;
  /** Absolute, without a slash at the end. */
  readonly url: string;
  readonly store: View;
  /** The loaded, package and core definitions. */
  readonly layers: readonly Layer[];
}

/** A resource that was sent, and what is amiss in it. */
export interface Upload {
  readonly resource: Resource;
  readonly fml?: string;
  readonly issues: readonly Issue[];
}

/** What an HTTP request and an entry of a Bundle have in common. */
export interface RestRequest {
  readonly kind: DefinitionKind;
  readonly id?: string;
  readonly versionId?: string;
  readonly query: URLSearchParams;
  /** Whether an unknown search parameter is refused. */
  readonly strict: boolean;
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;
  readonly ifModifiedSince?: string;
  readonly ifNoneExist?: string;
}

export interface WriteRequest extends RestRequest {
  readonly method: 'POST' | 'PUT';
  readonly upload: Upload;
}

export interface Answer {
  readonly status: number;
  readonly resource?: Resource;
  /** Of a StructureMap: the text that it was sent as, or else its printed form. */
  fml?(): string;
  /** The stored version that the answer is about. */
  readonly head?: VersionHead;
  /** Relative to the base. */
  readonly location?: string;
  readonly issues?: readonly Issue[];
  /** Those that were installed, as `name#version`. */
  readonly packages?: readonly string[];
}

/** What an answer says was changed, for the audit line. */
export function auditFields({ head, packages }: Answer): Record<string, unknown> {
  if (!head) return { packages };
  return { resource: `${head.kind}/${head.id}`, versionId: head.versionId, url: head.url, version: head.version };
}

/** As in the response of a Bundle's entry. */
export function statusText(status: number): string {
  return `${status} ${STATUS_CODES[status] ?? ''}`;
}

export function etagOf({ versionId }: VersionHead): string {
  return `W/"${versionId}"`;
}

/** Whether an If-Match or If-None-Match header names this version. FHIR compares weak tags in both. */
export function namesVersion(header: string, head: VersionHead | undefined): boolean {
  const tags = header.split(',').map((tag) => tag.trim().replace(/^W\/|"/g, ''));
  return head !== undefined && (tags.includes('*') || tags.includes(String(head.versionId)));
}
