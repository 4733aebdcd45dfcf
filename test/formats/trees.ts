import type { Content } from '../../server/formats/content.js';
import { readTree, type ReadOptions } from '../../server/formats/read.js';
import { writeTreeText } from '../../server/formats/write.js';
import { SmelterError, type Issue } from '../../server/model/issue.js';
import { Types } from '../../server/model/types.js';

export const r4 = new Types('4.0');
export const fhir = 'xmlns="http://hl7.org/fhir"';
export const xhtml = 'xmlns="http://www.w3.org/1999/xhtml"';

/** Reads a text, bytes, or an object as JSON, and gives the tree with both of its written forms. */
export function read(input: string | Uint8Array | object, options: Partial<ReadOptions & Content> = {}) {
  const issues: Issue[] = [];
  const data = typeof input === 'string' || ArrayBuffer.isView(input) ? input : JSON.stringify(input);
  const { root } = readTree({ ...options, data }, { types: r4, onIssue: (issue) => issues.push(issue), ...options });
  return {
    root,
    issues,
    notes: issues.map(({ severity, path }) => `${severity} ${path}`),
    json: () => writeTreeText(root, { format: 'json' }),
    value: () => JSON.parse(writeTreeText(root, { format: 'json' })),
    xml: () => writeTreeText(root, { format: 'xml' }).replace('<?xml version="1.0" encoding="UTF-8"?>', ''),
  };
}

/** The kind and first issue of the failure that a call must end in. */
export function refusal(call: () => unknown) {
  try {
    call();
  } catch (error) {
    if (error instanceof SmelterError) return { kind: error.kind, ...error.issues[0] };
    throw error;
  }
  throw new Error('The call did not fail.');
}
