import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { failure, SmelterError, warning, type Issue } from '../model/issue.js';
import type { ServedRelease } from '../model/release.js';
import type { Entry } from './catalog.js';
import { readDocument } from './document.js';
import { withoutDuplicates } from './duplicates.js';
import { entryFromText, mendedEntry } from './entry.js';

const extensions = new Set(['.fml', '.map', '.json', '.xml', '.yaml', '.yml']);
const namesShown = 3;

/** The definitions in files and folders. What cannot be used is reported and skipped; a path that is not there fails. */
export function loadEntries(
  paths: readonly string[],
  release: ServedRelease,
  onIssue: (issue: Issue) => void,
): Entry[] {
  const seen = new Set<string>();
  const entries: Entry[] = [];
  for (const path of paths) {
    const passedOver: string[] = [];
    if (!existsSync(path)) throw failure('usage', `Cannot load ${path}: there is no such file or folder.`);
    for (const file of filesUnder(path, seen, onIssue)) {
      const isNamed = file === path;
      const found = isNamed || extensions.has(extname(file).toLowerCase()) ? loadFile(file, release, onIssue) : '';
      if (typeof found !== 'string') for (const entry of found) entries.push(entry);
      else if (isNamed) onIssue(warning(`Skipped ${file}: it holds no map or definition, and is ${found}.`));
      else passedOver.push(file);
    }
    if (passedOver.length) onIssue(describePassedOver(passedOver));
  }
  return withoutDuplicates(entries, release, onIssue);
}

function* filesUnder(path: string, seen: Set<string>, onIssue: (issue: Issue) => void): Generator<string> {
  try {
    // Links may lead in a circle, and two paths to one file.
    const real = path.startsWith('/dev/') ? path : realpathSync(path);
    if (seen.has(real)) return;
    seen.add(real);
    if (!statSync(path).isDirectory()) return yield path;
    const names = readdirSync(path).filter((name) => !name.startsWith('.') && name !== 'node_modules');
    for (const name of names.sort()) yield* filesUnder(join(path, name), seen, onIssue);
  } catch (error) {
    onIssue(warning(`Skipped ${path}: ${(error as Error).message}.`));
  }
}

/** The file's definitions, or what it is instead. */
function loadFile(file: string, release: ServedRelease, onIssue: (issue: Issue) => void): Entry[] | string {
  if (/\.(tgz|tar\.gz)$/i.test(file)) throw failure('usage', `${file} is a package. Name it with --package.`);
  const warn = (lead: string, issue: Issue): void =>
    onIssue({ ...issue, severity: 'warning', message: `${lead}: ${issue.message}` });
  const attempt = <T>(lead: string, read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      for (const issue of issuesOf(error)) warn(lead, issue);
      return undefined;
    }
  };
  const document = attempt(`Skipped ${file}`, () => readDocument({ data: readFileSync(file), name: file }, release));
  if (!document) return [];
  if (document.form === 'other') return document.description;
  if (document.form === 'fml')
    return attempt(`Skipped ${file}`, () => [entryFromText(document.text, release, file)]) ?? [];
  return document.resources.flatMap((resource, at, { length }) => {
    const what = length > 1 ? `definition ${at + 1} of ${file}` : file;
    const entry = mendedEntry(resource, release, file, (issue) => warn(`Loaded ${what}, which has a fault`, issue));
    return entry.kind !== 'StructureMap' || attempt(`Skipped ${what}`, () => entry.parsedMap()) ? [entry] : [];
  });
}

function issuesOf(error: unknown): readonly Issue[] {
  if (error instanceof SmelterError) return error.issues;
  const { syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  return [warning(`${message}.`)];
}

function describePassedOver(files: readonly string[]): Issue {
  const more = files.length > namesShown ? ` and ${files.length - namesShown} more` : '';
  const count = files.length === 1 ? '1 file that holds' : `${files.length} files that hold`;
  const message = `Skipped ${count} no map or definition: ${files.slice(0, namesShown).join(', ')}${more}.`;
  return { severity: 'information', code: 'informational', message };
}
