// Installs and builds whatever is missing or out of date. Plain JavaScript, since it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Standard output is left to the command that follows, such as `npm pack --json`. */
function run(command, commandArguments, options = {}) {
  const { status } = spawnSync(command, commandArguments, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const stamp = 'node_modules/.smelter-lock';
const lock = existsSync('package-lock.json') ? readFileSync('package-lock.json') : '';
const lockHash = createHash('sha256').update(lock).digest('hex');

if (process.argv.includes('--installed')) {
  writeFileSync(stamp, lockHash);
} else if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lockHash) {
  const install = ['ci', '--include=dev', '--no-audit'];
  const npm = process.env.npm_execpath;
  if (npm) run(process.execPath, [npm, ...install]);
  else run('npm', install, { shell: process.platform === 'win32' });
}
run(process.execPath, ['--import', 'tsx', 'scripts/build/main.ts']);
