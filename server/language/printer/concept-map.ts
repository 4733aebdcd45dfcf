import { isDeepStrictEqual } from 'node:util';
import { SmelterError } from '../../model/issue.js';
import { objectOf, objectsOf, textOf, type JsonObject, type JsonValue, type Resource } from '../../model/json.js';
import { equivalences } from '../equivalence.js';
import { readConceptMap } from '../parser/concept-map.js';
import { MapReader } from '../parser/map-reader.js';
import { conceptMapAsR4 } from '../resource/concept-map-shape.js';
import { isName, quote } from '../tokens.js';

/** A contained resource as a `conceptmap` block, if a block can say all of it. */
export function conceptMapBlock(resource: Resource): string | undefined {
  if (resource.resourceType !== 'ConceptMap') return undefined;
  const conceptMap = { ...conceptMapAsR4(resource), id: textOf(resource.id)?.replace(/^#/, '') };
  const block = printBlock(conceptMap);
  try {
    const reread = readConceptMap(new MapReader(block), resource.status);
    return isDeepStrictEqual(content(reread), content(conceptMap)) ? block : undefined;
  } catch (error) {
    if (error instanceof SmelterError) return undefined;
    throw error;
  }
}

/** A value without its absent elements and empty lists. */
function content(value: JsonValue): unknown {
  return JSON.parse(
    JSON.stringify(value, (_, item: unknown) => (Array.isArray(item) && item.length === 0 ? undefined : item)),
  );
}

function printBlock(conceptMap: Resource): string {
  const prefixes = new Map<string, string>();
  const prefix = (system: JsonValue | undefined, letter: string): string => {
    const url = textOf(system) ?? '';
    const taken = [...prefixes.values()].filter((name) => name.startsWith(letter)).length;
    const name = prefixes.get(url) ?? (taken > 0 ? `${letter}${taken + 1}` : letter);
    prefixes.set(url, name);
    return name;
  };
  const lines = objectsOf(conceptMap.group).flatMap((group) => {
    const from = prefix(group.source, 's');
    const mappings = objectsOf(group.element).flatMap((element) =>
      objectsOf(element.target).map(
        (target) => `${from}:${codeText(element)} ${targetText(target, () => prefix(group.target, 't'))}`,
      ),
    );
    return objectOf(group.unmapped) ? [...mappings, `unmapped for ${from} = provided`] : mappings;
  });
  const declarations = Array.from(prefixes, ([url, name]) => `prefix ${name} = ${quote(url, '"')}`);
  const body = [declarations, lines].map((part) => part.map((line) => `  ${line}\n`).join('')).filter(Boolean);
  return `conceptmap ${quote(textOf(conceptMap.id) ?? '', '"')} {\n${body.join('\n')}}\n`;
}

function targetText(target: JsonObject, prefix: () => string): string {
  const { operator = '' } = equivalences.find(({ equivalence }) => equivalence === target.equivalence) ?? {};
  const comment = textOf(target.comment);
  return `${operator}${operator === '--' ? '' : ` ${prefix()}:${codeText(target)}`}${comment ? ` // ${comment}` : ''}`;
}

function codeText({ code }: JsonObject): string {
  const text = textOf(code) ?? '';
  return isName(text) ? text : quote(text, '"');
}
