import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** One part of the build. It owns its folder under `dist`, and runs again only when its inputs change. */
export interface Step {
  readonly name: string;
  readonly output: string;
  /** Files and folders. */
  readonly inputs: readonly string[];
  build(): void | Promise<void>;
}

function filesOf(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesOf(join(path, name)));
}

export async function runStep(step: Step): Promise<void> {
  const hash = createHash('sha256');
  for (const file of step.inputs.flatMap(filesOf)) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamps = join('dist', '.stamps');
  const stamp = join(stamps, step.name);
  if (existsSync(step.output) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  console.error(`Building ${step.name}`);
  for (const stale of [stamp, step.output]) rmSync(stale, { recursive: true, force: true });
  for (const folder of [stamps, step.output]) mkdirSync(folder, { recursive: true });
  await step.build();
  writeFileSync(stamp, digest);
}
