import type { NamedText } from '../work.js';
import { definitionTypeOf } from './recognise.js';

/** Of files that came together, the first map that none of them imports. */
export function mainMap(files: readonly NamedText[]): NamedText | undefined {
  const maps = files.filter(({ text }) => definitionTypeOf(text) === 'StructureMap');
  const imported = maps.flatMap(({ text }) =>
    Array.from(text.matchAll(/^\s*imports\s+["']([^"'|]+)/gm), ([, url]) => url),
  );
  const urlOf = (text: string): string | undefined => /^\s*(?:map|\/\/\/\s*url\s*=)\s*["']([^"']+)/m.exec(text)?.[1];
  return maps.find(({ text }) => !imported.includes(urlOf(text))) ?? maps[0];
}
