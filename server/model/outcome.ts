import { describeIssue, type Issue, type Span } from './issue.js';
import type { JsonObject, Resource } from './json.js';

const core = 'http://hl7.org/fhir/StructureDefinition/';

/** A place as FHIRPath Lab reads it: a zero-based `start - end` range of the text. */
export function cursorExtension({ start, end }: Span): JsonObject {
  return { url: 'http://fhirpath-lab.com/StructureDefinition/Cursor', valueString: `${start} - ${end}` };
}

/** Issues as an OperationOutcome, valid in every release. `details.text` is the message, `diagnostics` all of it. */
export function operationOutcome(issues: readonly Issue[]): Resource {
  const all: readonly Issue[] = issues.length
    ? issues
    : [{ severity: 'information', code: 'informational', message: 'No issues.' }];
  return { resourceType: 'OperationOutcome', issue: all.map(outcomeIssue) };
}

function outcomeIssue(issue: Issue): JsonObject {
  const { location } = issue;
  return {
    ...(location && {
      extension: [
        ...(location.file ? [{ url: `${core}operationoutcome-file`, valueString: location.file }] : []),
        { url: `${core}operationoutcome-issue-line`, valueInteger: location.line },
        { url: `${core}operationoutcome-issue-col`, valueInteger: location.column },
        cursorExtension(location),
      ],
    }),
    severity: issue.severity,
    code: issue.code,
    details: { text: issue.message },
    diagnostics: describeIssue(issue),
    ...(issue.path && { expression: [issue.path] }),
  };
}
