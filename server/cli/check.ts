import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import type { Catalog, Entry } from '../catalog/catalog.js';
import { readDocument } from '../catalog/document.js';
import { entryFromResource, lazyTextEntry } from '../catalog/entry.js';
import { checkMap, checkText } from '../engine/check/check-map.js';
import type { Content } from '../formats/content.js';
import { stringifyJson } from '../formats/json-text.js';
import { recoverMap } from '../language/parse-map.js';
import { counted } from '../model/counted.js';
import { describeIssue, failure, SmelterError, type Issue } from '../model/issue.js';
import { operationOutcome } from '../model/outcome.js';
import type { ServedRelease } from '../model/release.js';
import { addDefinitionOptions, openFromOptions, withFetched } from './definition-options.js';
import { readInput, writeOutput } from './files.js';

/** What one argument or file brings: definitions for all maps to see, and a check for each of its own maps. */
interface Subject {
  readonly entries: readonly Entry[];
  readonly checks: readonly ((catalog: Catalog) => readonly Issue[])[];
}

export function checkCommand(): Command {
  const command = new Command('check')
    .description('Find the mistakes in maps without running them. Exits with 1 if there is an error.')
    .argument('<maps...>', 'files, folders or canonical URLs; they see each other, and the definitions among them')
    .option('--json', 'print the findings as an OperationOutcome')
    .addHelpText('after', '\nExample:\n  smelter check maps/ --package hl7.fhir.uv.ips#2.0.0')
    .action(async (names: string[], { json }: { json?: boolean }) => {
      const findings = await checkAll(names, command);
      const issues = findings.flat();
      const count = (severity: Issue['severity']): number =>
        issues.filter((issue) => issue.severity === severity).length;
      const summary = `${counted(count('error'), 'error')} and ${counted(count('warning'), 'warning')} in ${counted(findings.length, 'map')}.`;
      await writeOutput(
        json ? stringifyJson(operationOutcome(issues), true) : [...issues.map(describeIssue), summary].join('\n'),
      );
      if (count('error') > 0) process.exitCode = 1;
    });
  return addDefinitionOptions(command);
}

async function checkAll(names: readonly string[], command: Command): Promise<(readonly Issue[])[]> {
  const isUrl = (name: string): boolean => /^[a-z][a-z\d+.-]+:/i.test(name) && !existsSync(name);
  let catalog = await openFromOptions(command);
  const subjects: Subject[] = [];
  const seen = new Set<string>();
  for (const name of names.filter((one) => !isUrl(one))) {
    const isFolder = statSync(name, { throwIfNoEntry: false })?.isDirectory() ?? false;
    for (const file of isFolder ? filesIn(name) : [name]) {
      if (!seen.has(resolve(file))) subjects.push(readSubject(await readInput(file), catalog.release, isFolder));
      seen.add(resolve(file));
    }
  }
  const entries = subjects.flatMap((subject) => subject.entries);
  const checks = subjects.flatMap((subject) => subject.checks);
  catalog = catalog.with(entries);
  for (const entry of entries) if (entry.kind === 'StructureMap') catalog = await withFetched(command, catalog, entry);
  for (const canonical of names.filter(isUrl)) {
    catalog = await withFetched(command, catalog, { kind: 'StructureMap', canonical });
    const entry = catalog.find('StructureMap', canonical);
    if (!entry) throw failure('not-found', `The map ${canonical} is not known. Load it with --load or --package.`);
    checks.push((whole) => checkMap(entry.parsedMap(), whole));
  }
  if (checks.length === 0) throw failure('usage', `There is no map in ${names.join(', ')}.`);
  return checks.map((check) => check(catalog));
}

function filesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const wanted = names.filter(
    (name) => /\.(?:fml|map|json|xml|ya?ml)$/i.test(name) && !/(?:^|[\\/])(?:\.|node_modules)/.test(name),
  );
  return wanted
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

function readSubject(content: Content, release: ServedRelease, inFolder: boolean): Subject {
  const { name } = content;
  try {
    const document = readDocument(content, release);
    if (document.form === 'other') throw failure('unreadable', `${name} is ${document.description}, and not a map.`);
    if (document.form === 'fml') {
      // The sound groups of a map with a syntax error still serve the maps that import it.
      const { parsed } = recoverMap(document.text, name);
      const { url, version } = parsed.map;
      const entries = url
        ? [lazyTextEntry({ kind: 'StructureMap', url, version, origin: name }, release, () => parsed)]
        : [];
      return { entries, checks: [(catalog) => checkText(document.text, catalog, name)] };
    }
    const entries = document.resources.map((resource) => entryFromResource(resource, name));
    const maps = entries.filter(({ kind }) => kind === 'StructureMap').map((entry) => entry.parsedMap());
    return { entries, checks: maps.map((parsed) => (catalog) => checkMap(parsed, catalog)) };
  } catch (error) {
    if (!(error instanceof SmelterError)) throw error;
    // A folder may hold sample data beside its maps.
    if (inFolder && !looksLikeDefinition(content)) return { entries: [], checks: [] };
    const named = (issue: Issue): Issue =>
      issue.location || issue.message.includes(`${name}`) ? issue : { ...issue, message: `${name}: ${issue.message}` };
    return { entries: [], checks: [() => error.issues.map(named)] };
  }
}

function looksLikeDefinition({ name = '', data }: Content): boolean {
  const kinds = '(?:StructureMap|StructureDefinition|ConceptMap)\\b';
  return /\.(?:fml|map)$/i.test(name) || new RegExp(`resourceType"?\\s*:\\s*"?${kinds}|<${kinds}`).test(String(data));
}
