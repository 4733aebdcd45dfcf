import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { installedPath } from '../../server/model/installation.js';

/** One input with the map that it goes through. Both are files. */
export interface Case {
  readonly map: string;
  readonly input: string;
}

/** What an engine is given. It is plain data, so that it can be sent to another process. Results are JSON. */
export interface Job {
  readonly fhirVersion: '4.0' | '5.0';
  /** The files of imported maps and of concept maps. */
  readonly load: readonly string[];
  readonly packages: readonly string[];
  readonly cases: readonly Case[];
  /** Paths of the result whose values differ from run to run. */
  readonly ignore?: readonly string[];
}

export interface Workload {
  readonly name: string;
  /** The same work at a tenth of the size. An engine that fails there is not tried here. */
  readonly smaller?: Workload;
  /** Writes or finds the files. Nothing if they are in the corpus, and there is none. */
  job(corpus: string | undefined): Job | undefined;
}

export const mapFile = (name: string): string => installedPath('bench/workloads', `${name}.fml`);

export function writeInput(name: string, content: object): string {
  const file = installedPath('.cache/bench/inputs', `${name}.json`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(content));
  return file;
}

/** An R4 job that runs one of the maps in this folder on each of the inputs. */
export function jobOf(map: string, inputs: readonly object[], load: readonly string[] = []): Job {
  const cases = inputs.map((input, index) => ({ map: mapFile(map), input: writeInput(`${map}-${index}`, input) }));
  return { fhirVersion: '4.0', load, packages: [], cases };
}

export const pick = <Item>(items: readonly Item[], index: number): Item => items[index % items.length] as Item;
