import type { Places } from './places.js';
import { conceptMapBlock } from './printer/concept-map.js';
import { MapWriter, typeText } from './printer/map-writer.js';
import { metadataLines } from './printer/metadata.js';
import { printBlock } from './printer/rule.js';
import type { Constant, Group, Import, Input, Structure, StructureMap } from './structure-map.js';
import { quote, quoteName } from './tokens.js';

/** The map as FML, which parses to the same map. */
export function printMap(map: StructureMap): string {
  return layOutMap(map).text;
}

export function layOutMap(map: StructureMap): { text: string; places: Places } {
  const out = new MapWriter();
  const blocks = map.contained.map(conceptMapBlock);
  // The header comes first, so to keep the order it takes every resource up to the last that needs it.
  const inHeader = blocks.lastIndexOf(undefined) + 1;
  out.write(metadataLines(map, map.contained.slice(0, inHeader)));
  for (const block of blocks.slice(inHeader)) out.write(`\n${block}`);
  printSection(out, map.structures, printUses);
  printSection(out, map.imports, printImport);
  printSection(out, map.constants, printConstant);
  for (const group of map.groups) printSection(out, [group], printGroup);
  return out;
}

function printSection<T extends Structure | Import | Constant | Group>(
  out: MapWriter,
  parts: readonly T[],
  print: (out: MapWriter, part: T) => void,
): void {
  if (parts.length > 0) out.write('\n');
  for (const part of parts) {
    if ('documentation' in part) out.comments(part.documentation, '');
    out.part(part, () => print(out, part));
    out.write('\n');
  }
}

function printUses(out: MapWriter, { url, alias, mode }: Structure): void {
  out.field('url', quote(url, '"'), 'uses ');
  if (alias !== undefined) out.field('alias', typeText(alias), ' alias ');
  out.field('mode', mode, ' as ');
}

function printImport(out: MapWriter, { url }: Import): void {
  out.field('url', quote(url, '"'), 'imports ');
}

function printConstant(out: MapWriter, { name, value }: Constant): void {
  out.field('name', quoteName(name), 'let ');
  if (/^\(|\/\//.test(value)) out.enclosed('value', value, ' = ');
  else out.field('value', value, ' = ');
  out.write(';');
}

function printGroup(out: MapWriter, group: Group): void {
  out.field('name', quoteName(group.name), 'group ');
  out.write('(');
  const documented = group.inputs.some(({ documentation }) => documentation !== undefined);
  group.inputs.forEach((input, index) => {
    out.write(`${index > 0 ? ',' : ''}${documented ? '\n' : ''}`);
    out.comments(input.documentation, '  ');
    out.write(documented ? '  ' : index > 0 ? ' ' : '');
    out.part(input, () => printInput(out, input));
  });
  out.write(')');
  if (group.extends !== undefined) out.field('extends', quoteName(group.extends), ' extends ');
  if (group.typeMode) out.field('typeMode', group.typeMode === 'types' ? '<<types>>' : '<<type+>>', ' ');
  out.write(' ');
  printBlock(out, group.rules, '');
}

function printInput(out: MapWriter, { mode, name, type }: Input): void {
  out.field('name', quoteName(name), `${mode} `);
  if (type !== undefined) out.field('type', typeText(type), ' : ');
}
