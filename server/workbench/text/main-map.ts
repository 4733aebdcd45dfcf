import type { NamedText } from '../work.js';
import { definitionTypeOf } from './recognise.js';

/** Of files that came together, the first map that none of the others imports. */
export function mainMap(files: readonly NamedText[]): NamedText | undefined {
  const maps = files.filter(({ text }) => definitionTypeOf(text) === 'StructureMap');
  return maps.find((map) => !maps.some((other) => other !== map && imports(other.text, urlOf(map.text)))) ?? maps[0];
}

function urlOf(map: string): string {
  return /^\s*(?:map|\/\/\/\s*url\s*=)\s*["']([^"']+)/m.exec(map)?.[1] ?? '';
}

function imports(map: string, url: string): boolean {
  return [...map.matchAll(/^\s*imports\s+["']([^"'|]+)/gm)].some(([, pattern = '']) => {
    const [head = '', tail] = pattern.split('*');
    return tail === undefined ? url === head : url.startsWith(head) && url.endsWith(tail);
  });
}
