import { aggregates } from './aggregates.js';
import { boundaries } from './boundaries.js';
import { combining } from './combining.js';
import { conversion } from './conversion.js';
import { dates } from './dates.js';
import type { FunctionDefinition } from './definition.js';
import { encoding } from './encoding.js';
import { existence } from './existence.js';
import { fhir } from './fhir.js';
import { filtering } from './filtering.js';
import { math } from './math.js';
import { strings } from './strings.js';
import { subsetting } from './subsetting.js';
import { treeNavigation } from './tree-navigation.js';
import { types } from './types.js';
import { utility } from './utility.js';

const families = [
  existence,
  filtering,
  subsetting,
  combining,
  conversion,
  strings,
  encoding,
  math,
  treeNavigation,
  utility,
  dates,
  boundaries,
  types,
  aggregates,
  fhir,
];

/** Every function by name. The compiler, the checker and the editor's completion read this one table. */
export const functions: ReadonlyMap<string, FunctionDefinition> = new Map(
  families.flatMap((family) => Object.entries(family)),
);
