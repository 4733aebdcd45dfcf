import { pino, type Logger } from 'pino';
import type { RuntimeSettings } from '../settings/settings.js';

/** Lines are gathered for this many milliseconds, since a write for each would cost as much as a small transform. */
const gathering = 10;

/** A reader that has stopped reading must not stop the server: lines beyond this many bytes are dropped. */
const mostUnwritten = 64 * 2 ** 20;

/** JSON lines on standard error. `flush` writes what is still gathered. */
export function createLog(level: RuntimeSettings['logLevel']): Logger {
  if (level === 'silent') return pino({ level }, { write: () => undefined });
  const destination = pino.destination({ dest: 2, sync: false, maxLength: mostUnwritten });
  let lines = '';
  const flush = (): void => {
    if (lines) destination.write(lines);
    lines = '';
  };
  const write = (line: string): void => {
    if (!lines) setTimeout(flush, gathering);
    lines += line;
  };
  const stream = { write, flush };
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters }, stream);
}

/** What may be logged of a bug: its class and its stack, but not its message, which may quote a patient's data. */
export function describeBug(error: unknown): { type: string; code?: string; stack: string[] } {
  const { stack = '', code } = Object(error) as NodeJS.ErrnoException;
  const frames = stack.split('\n').filter((line) => /^ {4}at .*(:\d+:\d+|<anonymous>)\)?$/.test(line));
  return { type: /^\w+/.exec(stack)?.[0] ?? 'unknown', code, stack: frames.map((line) => line.trim()) };
}
