import type { Method } from '../route.js';
import type { Answer, Base, RestRequest } from './exchange.js';
import { history } from './history.js';
import { read, readVersion } from './read.js';
import { search } from './search.js';

interface Facts {
  /** As in a CapabilityStatement. */
  readonly code: string;
  /** Below the resource type. Earlier paths win. */
  readonly path: string;
  readonly summary: string;
}

export type Interaction =
  | (Facts & {
      readonly effect: 'read';
      readonly method: Method;
      answer(base: Base, request: RestRequest): Promise<Answer>;
    })
  | (Facts & { readonly effect: 'save'; readonly method: 'POST' | 'PUT' })
  | (Facts & { readonly effect: 'remove'; readonly method: 'DELETE' });

/** What can be done with each kind of definition, by HTTP or in a Bundle. */
export const interactions: readonly Interaction[] = [
  { code: 'search-type', method: 'GET', path: '', summary: 'Searches.', effect: 'read', answer: search },
  {
    code: 'search-type',
    method: 'POST',
    path: '/_search',
    summary: 'Searches by a form.',
    effect: 'read',
    answer: search,
  },
  {
    code: 'history-type',
    method: 'GET',
    path: '/_history',
    summary: 'Lists all changes.',
    effect: 'read',
    answer: history,
  },
  { code: 'read', method: 'GET', path: '/:id', summary: 'Reads one.', effect: 'read', answer: read },
  {
    code: 'history-instance',
    method: 'GET',
    path: '/:id/_history',
    summary: 'Lists its versions.',
    effect: 'read',
    answer: history,
  },
  {
    code: 'vread',
    method: 'GET',
    path: '/:id/_history/:versionId',
    summary: 'Reads a version.',
    effect: 'read',
    answer: readVersion,
  },
  {
    code: 'create',
    method: 'POST',
    path: '',
    summary: 'Stores one, or the next version of the one with its url and version.',
    effect: 'save',
  },
  { code: 'update', method: 'PUT', path: '/:id', summary: 'Stores one under this id.', effect: 'save' },
  {
    code: 'update',
    method: 'PUT',
    path: '',
    summary: 'Updates the one that the query selects, or creates it.',
    effect: 'save',
  },
  { code: 'delete', method: 'DELETE', path: '/:id', summary: 'Deletes one.', effect: 'remove' },
  { code: 'delete', method: 'DELETE', path: '', summary: 'Deletes the one that the query selects.', effect: 'remove' },
];
