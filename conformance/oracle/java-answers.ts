import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installJava } from '../../bench/peers/java-install.js';
import { JavaRefusal, startJava, type Java, type JavaDefinitions } from '../../bench/peers/java.js';
import { installedPath } from '../../server/model/installation.js';
import { isCanonical } from '../../server/pipeline/find-map.js';
import type { Answer, Trial } from './trial.js';

const cache = installedPath('.cache', 'java-answers');

function digest(texts: readonly string[], files: readonly string[]): string {
  const hash = createHash('sha256').update(JSON.stringify(texts));
  return files.reduce((sum, file) => sum.update(readFileSync(file)), hash).digest('hex');
}

/** The Java engine's answers, kept under a hash of all that they depend on. A JVM starts only for one that is missing. */
export class JavaAnswers {
  private readonly fingerprint = installJava().fingerprint;
  private readonly digests = new WeakMap<JavaDefinitions, string>();
  private readonly prepared = new Map<string, number>();
  private java: Java | undefined;
  private opened: JavaDefinitions | undefined;

  async answer(trial: Trial): Promise<Answer> {
    const file = join(cache, `${this.key(trial)}.json`);
    if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8')) as Answer;
    const answer = await this.ask(trial).catch((error: unknown) => {
      if (error instanceof JavaRefusal) return { refusal: error.message };
      throw error;
    });
    mkdirSync(cache, { recursive: true });
    writeFileSync(file, JSON.stringify(answer));
    return answer;
  }

  async close(): Promise<void> {
    await this.java?.close();
  }

  private key({ definitions, map, source, format }: Trial): string {
    const { release, load = [], packages = [] } = definitions;
    const loaded = this.digests.get(definitions) ?? digest([this.fingerprint, release], [...load, ...packages]);
    this.digests.set(definitions, loaded);
    return isCanonical(map) ? digest([loaded, format, map], [source]) : digest([loaded, format], [map, source]);
  }

  private async ask({ definitions, map, source, format }: Trial): Promise<Answer> {
    // A JVM that cannot load the core definitions is broken: that is no refusal of a trial, and must not be kept.
    this.java ??= await startJava({ release: definitions.release }).catch((cause: unknown) => {
      throw new Error('The Java engine does not start.', { cause });
    });
    if (this.opened !== definitions) {
      this.opened = undefined;
      this.prepared.clear();
      await this.java.open(definitions);
      this.opened = definitions;
    }
    const handle = this.prepared.get(map) ?? (await this.java.prepare(map));
    this.prepared.set(map, handle);
    const output = await this.java.transform(handle, readFileSync(source), format);
    return { output: output.toString(), time: new Date().toISOString() };
  }
}
