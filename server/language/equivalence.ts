/** How a line of a `conceptmap` block relates two codes. Of the rows with one relationship, the first is its usual form. */
export const equivalences = [
  { operator: '==', equivalence: 'equivalent', relationship: 'equivalent' },
  { operator: '!=', equivalence: 'disjoint', relationship: 'not-related-to' },
  { operator: '<=', equivalence: 'wider', relationship: 'source-is-narrower-than-target' },
  { operator: '<-', equivalence: 'subsumes', relationship: 'source-is-narrower-than-target' },
  { operator: '>=', equivalence: 'narrower', relationship: 'source-is-broader-than-target' },
  { operator: '>-', equivalence: 'specializes', relationship: 'source-is-broader-than-target' },
  { operator: '--', equivalence: 'unmatched', relationship: undefined },
  { operator: '-', equivalence: 'relatedto', relationship: 'related-to' },
  { operator: '=', equivalence: 'equal', relationship: 'equivalent' },
  { operator: '~', equivalence: 'inexact', relationship: 'related-to' },
] as const;
