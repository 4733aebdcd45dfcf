import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { installedPath } from '../../server/model/installation.js';

export interface JavaInstallation {
  /** Of HL7's libraries. */
  readonly version: string;
  /** Changes with the libraries and with the harness. */
  readonly fingerprint: string;
  readonly javaArguments: readonly string[];
}

const sources = installedPath('bench', 'peers', 'java');
const home = installedPath('.cache', 'java');

/** npm has no hl7.fhir.r4.core, but the package of examples holds the same definitions. */
const cores = [
  { release: '4.0', name: 'hl7.fhir.r4.core', version: '4.0.1', from: 'hl7.fhir.r4.examples' },
  { release: '4.3', name: 'hl7.fhir.r4b.core', version: '4.3.0', from: 'hl7.fhir.r4b.core' },
  { release: '5.0', name: 'hl7.fhir.r5.core', version: '5.0.0', from: 'hl7.fhir.r5.core' },
] as const;

/** Fills a folder of the cache, unless an earlier run finished doing so. */
function once(name: string, fill: (folder: string) => void): string {
  const folder = join(home, name);
  const marker = `${folder}.done`;
  if (existsSync(marker)) return folder;
  mkdirSync(folder, { recursive: true });
  fill(folder);
  writeFileSync(marker, '');
  return folder;
}

/** As in the validator's package cache, from which the engine reads each definition on first use. */
function layOutCores(folder: string): void {
  for (const { release, name, version, from } of cores) {
    const [origin, target] = [installedPath('node_modules', from), join(folder, release, 'package')];
    mkdirSync(target, { recursive: true });
    for (const file of readdirSync(origin))
      if (/^(StructureDefinition|ValueSet|CodeSystem|ConceptMap|NamingSystem)-.*\.json$/.test(file))
        copyFileSync(join(origin, file), join(target, file));
    const manifest = { name, version, type: 'Core', fhirVersions: [version], canonical: 'http://hl7.org/fhir' };
    writeFileSync(join(target, 'package.json'), JSON.stringify({ ...manifest, url: manifest.canonical }));
  }
}

function run(command: string, args: readonly string[]): void {
  execFileSync(command, args, { stdio: ['ignore', process.stderr, 'inherit'] });
}

/** Fetches HL7's engine with Maven and compiles the harness, into `.cache/java`. Needs a JDK 17 and Maven. */
export function installJava(): JavaInstallation {
  const pom = join(sources, 'pom.xml');
  const version = /org\.hl7\.fhir\.validation<\/artifactId>\s*<version>([^<]+)/.exec(readFileSync(pom, 'utf8'))?.[1];
  if (!version) throw new Error(`${pom} names no version of the engine.`);
  const libraries = once(`libraries-${version}`, (folder) =>
    run('mvn', ['-B', '-q', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${folder}`]),
  );
  const jars = join(libraries, '*');
  const files = readdirSync(sources)
    .filter((name) => name.endsWith('.java'))
    .map((name) => join(sources, name));
  const hash = files.reduce((sum, file) => sum.update(readFileSync(file)), createHash('sha256').update(version));
  const fingerprint = hash.digest('hex').slice(0, 16);
  const classes = once(`classes-${fingerprint}`, (folder) => {
    run('javac', ['-proc:none', '-cp', jars, '-d', folder, ...files]);
    run('java', ['-cp', [folder, jars].join(delimiter), 'Repairs', folder]);
  });
  const javaArguments = [
    '-XX:MaxRAMPercentage=50',
    '-Dfile.encoding=UTF-8',
    `-Dcores=${once('cores', layOutCores)}`,
    // The engine keeps caches of its own in these two.
    `-Duser.home=${home}`,
    `-Djava.io.tmpdir=${home}`,
    '-cp',
    [classes, jars].join(delimiter),
    'Harness',
  ];
  return { version, fingerprint, javaArguments };
}
