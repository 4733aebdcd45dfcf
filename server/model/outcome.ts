import { describeIssue, type Issue } from './issue.js';
import type { JsonObject, Resource } from './json.js';

const core = 'http://hl7.org/fhir/StructureDefinition/';

/** The extension that gives the end of an issue's place, as a zero-based `start - end` range of the text. */
const cursorUrl = 'http://fhirpath-lab.com/StructureDefinition/Cursor';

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
        { url: cursorUrl, valueString: `${location.start} - ${location.end}` },
      ],
    }),
    severity: issue.severity,
    code: issue.code,
    details: { text: issue.message },
    diagnostics: describeIssue(issue),
    ...(issue.path && { expression: [issue.path] }),
  };
}
