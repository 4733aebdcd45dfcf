import type { Difference } from './differences.js';

/** A pattern for each part that matters. A value that an engine lacks is matched as `-`. */
interface Sign {
  readonly path?: RegExp;
  readonly own?: RegExp;
  readonly java?: RegExp;
  /** Is sought in the text of the map, and of the maps that are loaded with it. */
  readonly maps?: RegExp;
}

const none = /^-$/;
const refusal = (java: RegExp): Sign => ({ path: /^refusal$/, java });
const variableNamedValue = /as value\b[^;]*= \([^;]*[(+ ]value\b/;

/** How a difference in a published map's output shows its kind. The names are those of docs/moving-from-matchbox.md. */
const signs: Readonly<Record<string, readonly Sign[]>> = {
  'Target list modes': [{ path: /\[\d+]/, maps: /->[^;]* (first|last)\b\s*(then|[;,"])/ }],
  'Unmapped codes': [{ java: none, maps: /"unmapped"/ }],
  Displays: [{ path: /\.display$/, java: none, maps: /\bcc?\([^,)]+,[^,)]+,/ }],
  'CDA narrative': [{ path: /\.text\[\d+].*\.@styleCode$/, java: none }],
  'Type tests in CDA': [{ java: none, maps: /: \w+_dot_\w+ as/ }],
  // R4's event is a CodeableConcept, which has no place for the reference of R5's.
  'A value of another type': [{ path: /\.context\.event\[\d+]\.reference\./, own: none }],
  'A variable named value': [
    { java: /:false$/, maps: variableNamedValue },
    { path: /\.@root$/, java: none, maps: variableNamedValue },
  ],
  'Erased values': [{ path: /CodeableConcept\.text$/, java: none, maps: /originalText -> tgt\.text/ }],
  'Empty values': [{ own: none, java: /^(""|\{}|null)$/ }],
  'Two writes to a choice': [refusal(/not well-formed.*Duplicate key/)],
  'Namespaces of embedded resources': [{ java: /^\{http.*}$/ }, { own: /^\{http:\/\/hl7\.org\/fhir}$/, java: /^$/ }],
  'A code with no translation': [refusal(/found no (usable )?translation/)],
  'No default group': [refusal(/No matches found for (default )?rule for/)],
  'More of the language': [
    refusal(
      /Transform Unknown|must have an explicit name|not handled yet|returned \d+ objects|Variable \w+ not found|Unknown input variable/,
    ),
  ],
  'A profile that is not loaded': [refusal(/Unable to locate the profile/)],
  'A choice that the element lacks': [refusal(/Unable to find type \w+ for element/)],
};

/** Kinds in which both engines have the value, at paths that differ only in these parts. */
const moves: Readonly<Record<string, RegExp>> = {
  'A value of another type': /\.concept\b|\.coding\[0]|(?<=[a-z])(CodeableConcept|Coding)\b/g,
  'A choice that the element lacks': /(?<=[a-z])(Markdown|String)$/g,
};

function isMoved({ path, own, java }: Difference, all: readonly Difference[], parts: RegExp): boolean {
  const place = path.replace(parts, '');
  return all.some((other) => other.own === java && other.java === own && other.path.replace(parts, '') === place);
}

export function kindOf(difference: Difference, all: readonly Difference[], maps: string): string | undefined {
  const moved = Object.entries(moves).find(([, parts]) => isMoved(difference, all, parts));
  if (moved) return moved[0];
  const { path, own = '-', java = '-' } = difference;
  const texts = { path, own, java, maps };
  const shows = (sign: Sign): boolean =>
    (['path', 'own', 'java', 'maps'] as const).every((part) => sign[part]?.test(texts[part]) ?? true);
  return Object.entries(signs).find(([, some]) => some.some(shows))?.[0];
}
