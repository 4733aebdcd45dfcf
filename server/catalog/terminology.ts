import type { Catalog } from './catalog.js';
import { revisionOf } from './create-catalog.js';
import { anyOf, type CodeSet, type Coding, type Membership } from './terminology/code-set.js';
import { findCodeSystem } from './terminology/code-system.js';
import { valueSetFinder } from './terminology/value-set.js';

export type { Coding, Membership };

/** What the ValueSets and CodeSystems of a catalog can tell. It follows the catalog's changes. */
export interface Terminology {
  /** Without a system, whether the value set has the code in any of its systems. */
  memberOf(valueSet: string, coding: { readonly system?: string; readonly code: string }): Membership;
  /** Every code of a value set, if they can all be known. */
  codes(valueSet: string): readonly Coding[] | undefined;
  display(system: string, code: string): string | undefined;
}

const known = new WeakMap<Catalog, Terminology>();

export function terminologyOf(catalog: Catalog): Terminology {
  let terminology = known.get(catalog);
  if (!terminology) known.set(catalog, (terminology = createTerminology(catalog)));
  return terminology;
}

function createTerminology(catalog: Catalog): Terminology {
  let current: { revision: number; find: (canonical: string) => CodeSet } | undefined;
  const codeSet = (canonical: string): CodeSet => {
    const revision = revisionOf(catalog, 'ValueSet') + revisionOf(catalog, 'CodeSystem');
    if (current?.revision !== revision) current = { revision, find: valueSetFinder(catalog) };
    return current.find(canonical);
  };
  return {
    memberOf(valueSet, { system, code }) {
      const set = codeSet(valueSet);
      return system === undefined ? anyOf(set.systems, (one) => set.has(one, code)) : set.has(system, code);
    },
    codes: (valueSet) => codeSet(valueSet).list(),
    display: (system, code) => findCodeSystem(catalog, system)?.concept(code)?.display,
  };
}
