import { describeSite } from '../engine/site.js';
import { writeTree } from '../formats/write.js';
import { SmelterError } from '../model/issue.js';
import type { Node } from '../model/node.js';
import type { Recorder } from './recorder.js';
import type { Writing } from './reply.js';

/** Whether the output holds a value that its format cannot, such as a control character in XML. */
export function isUnwritable(error: unknown): error is SmelterError {
  return error instanceof SmelterError && error.issues.every(({ code, rule }) => code === 'value' && !rule);
}

/** Fails as writing the target of a recorded run fails, and names the rule. A writer knows only the value's path. */
export function checkWritable(target: Node, writing: Writing, recorder: Recorder): void {
  try {
    writeTree(target, writing);
  } catch (error) {
    if (!isUnwritable(error)) throw error;
    const issues = error.issues.map((issue) => {
      const site = recorder.siteAt(target, issue.path);
      return site ? { ...issue, ...describeSite(site) } : issue;
    });
    throw new SmelterError(error.kind, issues);
  }
}
