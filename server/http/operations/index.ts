import type { Operation } from '../route.js';
import { complete } from './complete.js';
import { convert } from './convert.js';
import { extract } from './extract.js';
import { fhirpathOperations } from './fhirpath.js';
import { installNpmPackage } from './install-npm-package.js';
import { list } from './list.js';
import { snapshot } from './snapshot.js';
import { transform } from './transform.js';
import { translate } from './translate.js';
import { validate } from './validate.js';
import { versions } from './versions.js';

/** Paths are tried in this order, so the busiest comes first. */
export const operations: readonly Operation[] = [
  transform,
  extract,
  translate,
  validate,
  convert,
  complete,
  list,
  snapshot,
  ...fhirpathOperations,
  installNpmPackage,
  versions,
];
