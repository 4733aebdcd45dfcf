import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { JavaDefinitions } from '../../bench/peers/java.js';
import { installedPath } from '../../server/model/installation.js';
import { readCases } from '../corpus/cases.js';
import { directions, examplesOf, openMaps } from '../cross-version/directions.js';
import type { SuiteOptions } from '../suite.js';
import type { Trial } from './trial.js';

const filesIn = (folder: string): string[] =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));

/** Leaves out the cases that cannot be put to the Java engine: it takes one source, and starts at the first group. */
export function corpusTrials(corpus: string, suite: string): Trial[] {
  const known = new Map<string, JavaDefinitions>();
  return readCases(corpus, suite).flatMap((one) => {
    const { id, fhirVersion: release, load, packages, map, sources, outputFormat: format } = one;
    const [source, second] = sources;
    if (!source || second || one.group || one.dialect) return [];
    const key = JSON.stringify([release, load, packages, map]);
    const definitions = known.get(key) ?? { release, load, packages };
    known.set(key, definitions);
    const trial = { id, definitions, map, source, format };
    return [trial, ...withProfilesMet(trial)];
  });
}

/** The Java engine stops at a profile that is not loaded. A second trial takes each as met, so that the rest is compared. */
function withProfilesMet(trial: Trial): Trial[] {
  const { definitions, map } = trial;
  const files = [map, ...(definitions.load ?? [])];
  const texts = files.map((file) => readFileSync(file, 'utf8'));
  const isLoaded = (url: string): boolean =>
    url.startsWith('http://hl7.org/') || texts.some((text) => text.includes(`"${url}"`));
  const changed = texts.map((text) =>
    text.replace(/conformsTo\('([^']+)'\)/g, (call, url: string) => (isLoaded(url) ? call : 'exists()')),
  );
  if (changed.every((text, index) => text === texts[index])) return [];
  const [main = map, ...load] = files.map((file, index) => asFile(changed[index] ?? '', extname(file).slice(1)));
  return [{ ...trial, id: `${trial.id}, with its profiles met`, map: main, definitions: { ...definitions, load } }];
}

export async function crossVersionTrials({ corpus, full }: SuiteOptions, name: string): Promise<Trial[]> {
  const folder = join(corpus, 'cross-version', name);
  const definitions: JavaDefinitions = { release: '5.0', load: filesIn(folder).flatMap(filesIn) };
  const { byType } = await openMaps(corpus, name);
  return directions
    .filter((direction) => direction.name === name)
    .flatMap((direction) => examplesOf(direction, full))
    .flatMap((example) => {
      const map = byType.get(example.type)?.url;
      return map ? [{ id: `${name}/${example.name}`, definitions, map, source: example.file, format: 'json' }] : [];
    });
}

/** Both engines read files, so a text is kept under its hash. */
function asFile(text: string, extension: string): string {
  const folder = installedPath('.cache', 'probes');
  const file = join(folder, `${createHash('sha256').update(text).digest('hex').slice(0, 16)}.${extension}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, text);
  return file;
}

/** The form of a file of probes is described in `probes/README.md`. */
export function probeTrials(corpus: string): Trial[] {
  const folder = installedPath('conformance', 'oracle', 'probes');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.txt'))
    .flatMap((name) => {
      const [settings = '', template = '', input = '', probes = '', ...resources] = readFileSync(
        join(folder, name),
        'utf8',
      ).split(/^---\n/m);
      const words = settings.trim().split(' ');
      const definitions: JavaDefinitions = {
        release: words.includes('R5') ? '5.0' : '4.0',
        load: resources.map((resource) => asFile(resource, 'json')),
        packages: words.includes('CDA') ? filesIn(join(corpus, 'packages')).filter((one) => one.endsWith('.tgz')) : [],
      };
      const formats = (['json', 'xml'] as const).filter((format) => words.includes(format));
      return probesIn(probes).flatMap(({ probe, kind }) => {
        const fill = (text: string): string => text.replaceAll('PROBE', () => probe.replaceAll('⏎', '\n'));
        const source = asFile(fill(input), 'txt');
        const map = asFile(`map "http://example.org/StructureMap/Probe" = "Probe"\n${fill(template)}`, 'fml');
        return formats.map((format) => ({ id: `${name} ${format}: ${probe}`, definitions, map, source, format, kind }));
      });
    });
}

function probesIn(text: string): { probe: string; kind: string }[] {
  return `\n${text}`.split(/^# /m).flatMap((section) => {
    const [kind = '', ...lines] = section.split('\n');
    return lines.filter((line) => line !== '').map((probe) => ({ probe, kind }));
  });
}
