import type { Content } from './content.js';

export type Format = 'json' | 'xml';
export type Syntax = Format | 'fml';

const fmlOpening = /^(\/[/*]|(map|uses|imports|conceptmap|let|group)[\s"'])/;

/** Not JSON, but meant as JSON, so the error must come from that reader. */
const commentedJson = /^(\/\/.*[\r\n]\s*|\/\*(?:(?!\*\/)[^])*\*\/\s*)+[{[]/;

/** The look of a text decides, since clients often send a wrong label. The label settles what has no known look. */
export function findSyntax(text: string, { mediaType = '', name = '' }: Content): Syntax | undefined {
  const opening = text.trimStart();
  const first = opening.charAt(0);
  if (first === '{' || first === '[') return 'json';
  if (first === '<') return 'xml';
  if (fmlOpening.test(opening)) return commentedJson.test(opening.slice(0, 4096)) ? 'json' : 'fml';
  const [essence = ''] = mediaType.split(';');
  if (/[/+]json\b/i.test(essence) || /\.json$/i.test(name)) return 'json';
  if (/[/+]xml\b/i.test(essence) || /\.xml$/i.test(name)) return 'xml';
  return /fhir-mapping/i.test(essence) || /\.(fml|map)$/i.test(name) ? 'fml' : undefined;
}
