import type { Content } from '../../formats/content.js';
import { SmelterError, warning, type Issue } from '../../model/issue.js';
import { operationOutcome } from '../../model/outcome.js';
import { transform } from '../../pipeline/transform.js';
import { withCarried, type Carrying } from '../request/carried-layer.js';
import { chooseMap, type TransformRequest } from '../request/transform-request.js';
import type { TaskContext } from '../task.js';

export interface LinesHead extends Omit<TransformRequest, 'body'>, Carrying {
  /** Of the whole input. */
  readonly input: Pick<Content, 'mediaType'> & { readonly name: string };
  /** Whether the warnings and errors are wanted beside their counts. */
  readonly withIssues: boolean;
}

export interface LinesResult {
  /** One line for each line of the input that is not blank. */
  readonly body: Uint8Array;
  readonly lines: number;
  readonly failed: number;
  readonly warnings: number;
  readonly issues: readonly Issue[];
}

const lineEnd = Uint8Array.of(0x0a);

export function transformLines(
  request: LinesHead & { readonly firstLine: number; readonly bytes: Uint8Array },
  context: TaskContext,
): LinesResult {
  const { catalog, map, options: asked } = chooseMap(request, withCarried(request, context));
  const options = { ...asked, format: 'json', pretty: false } as const;
  const { mediaType, name } = request.input;
  const results = splitLines(request.bytes).flatMap((data, index): LinesResult | [] => {
    if (isBlank(data)) return [];
    const line = request.firstLine + index;
    try {
      const { body, issues, warningCount } = transform(
        catalog,
        map,
        [{ data, mediaType, name }],
        options,
        context.links,
      );
      const told = request.withIssues ? withUnlisted(issues, warningCount).map((one) => onLine(one, line, name)) : [];
      return { body, lines: 1, failed: 0, warnings: warningCount, issues: told };
    } catch (error) {
      if (!(error instanceof SmelterError) || error.kind === 'unavailable') throw error;
      return failedLine(error.issues, line, request);
    }
  });
  return joinLines(results);
}

/** The OperationOutcome that stands in the place of a bad line. */
export function failedLine(found: readonly Issue[], line: number, { input, withIssues }: LinesHead): LinesResult {
  const issues = found.map((issue) => onLine(issue, line, input.name));
  const { resourceType, issue } = operationOutcome(issues);
  const body = Buffer.from(JSON.stringify({ resourceType, id: `line-${line}`, issue }));
  return { body, lines: 1, failed: 1, warnings: 0, issues: withIssues ? issues : [] };
}

/** Puts results together, and ends each with a line end if it has none. */
export function joinLines(results: readonly LinesResult[]): LinesResult {
  const sum = (count: 'lines' | 'failed' | 'warnings'): number => results.reduce((all, one) => all + one[count], 0);
  const pieces = results.flatMap(({ body }) => (body.length === 0 || body.at(-1) === 0x0a ? [body] : [body, lineEnd]));
  const issues = results.flatMap((one) => one.issues);
  return { body: Buffer.concat(pieces), lines: sum('lines'), failed: sum('failed'), warnings: sum('warnings'), issues };
}

export function splitLines(bytes: Uint8Array): Uint8Array[] {
  const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const lines: Uint8Array[] = [];
  for (let start = 0, end; start < all.length; start = end + 1) {
    end = all.indexOf(0x0a, start);
    if (end < 0) end = all.length;
    lines.push(all.subarray(start, all[end - 1] === 0x0d ? end - 1 : end));
  }
  return lines;
}

/** Files that were joined end to end may have a byte-order mark on any line. */
function isBlank(line: Uint8Array): boolean {
  const text = line[0] === 0xef && line[1] === 0xbb && line[2] === 0xbf ? line.subarray(3) : line;
  return text.every((byte) => byte === 0x20 || byte === 0x09 || byte === 0x0d);
}

function withUnlisted(issues: readonly Issue[], count: number): readonly Issue[] {
  const unlisted = count - issues.filter(({ severity }) => severity === 'warning').length;
  return unlisted > 0 ? [...issues, warning(`There are ${unlisted} more warnings.`)] : issues;
}

/** A place in the data was counted from the start of its line. A place in the map stays as it is. */
function onLine(issue: Issue, line: number, file: string): Issue {
  const { message, location } = issue;
  return {
    ...issue,
    message: `Line ${line}: ${message}`,
    location: location?.file === file ? { ...location, line } : location,
  };
}
