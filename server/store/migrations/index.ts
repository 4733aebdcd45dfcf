import { resources } from './001-resources.js';
import { jobs } from './002-jobs.js';
import type { Migration } from './migration.js';

/** A database's format version is the number of these that it has had. Add at the end only. */
export const migrations: readonly Migration[] = [resources, jobs];
