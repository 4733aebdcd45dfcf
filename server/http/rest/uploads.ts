import type { DefinitionKind } from '../../catalog/catalog.js';
import type { Content } from '../../formats/content.js';
import { parseJson } from '../../formats/json-text.js';
import { SmelterError, warning, type Issue } from '../../model/issue.js';
import type { Resource } from '../../model/json.js';
import type { BaseCall } from '../call.js';
import { releaseIn } from '../negotiation.js';
import type { Answer, Upload } from './exchange.js';

/** Parses and inspects in a worker thread, so that a large or hostile upload holds up no other request. */
export async function readUpload(call: BaseCall, kind: DefinitionKind, body: Content): Promise<Upload> {
  const shape = releaseIn(body.mediaType, 415) ?? call.release;
  const { json, fml, issues } = await call.run('readUpload', { kind, body, shape });
  return { resource: parseJson(json) as Resource, fml, issues };
}

/** The answer to a committed upload, with the checker's findings if it is a map. */
export async function withFindings(call: BaseCall, answer: Answer): Promise<Answer> {
  const { head, location, issues = [] } = answer;
  if (head?.kind !== 'StructureMap' || !location) return answer;
  const findings = await call.run('checkStored', { id: head.id }).catch((error: unknown): readonly Issue[] => {
    // The map is stored by now, and a failure would tell the client otherwise.
    if (!(error instanceof SmelterError)) throw error;
    return error.issues.map((issue) =>
      warning(`The map is stored, but was not checked. ${issue.message}`, { code: 'incomplete' }),
    );
  });
  return { ...answer, issues: [...issues, ...findings] };
}
