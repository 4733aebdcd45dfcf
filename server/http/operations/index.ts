import type { Operation } from '../route.js';
import { transform } from './transform.js';

/** Earlier ones win where two paths fit. */
export const operations: readonly Operation[] = [transform];
