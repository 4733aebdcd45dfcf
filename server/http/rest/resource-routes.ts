import { definitionKinds, type DefinitionKind } from '../../catalog/catalog.js';
import { failure } from '../../model/issue.js';
import type { BaseCall } from '../call.js';
import type { Reply } from '../reply.js';
import type { BaseRoute } from '../route.js';
import { preferredReturn, replyOf, replyOfChange } from './answer-reply.js';
import { baseOf, change, isStrict } from './base.js';
import { auditFields, type Answer, type RestRequest } from './exchange.js';
import { interactions, type Interaction } from './interactions.js';
import { readUpload, withFindings } from './uploads.js';
import { findPlace, remove, save } from './write.js';

export const resourceRoutes: readonly BaseRoute[] = definitionKinds.flatMap((kind) =>
  interactions.map((interaction) => ({
    method: interaction.method,
    path: `/${kind}${interaction.path}`,
    summary: interaction.summary,
    ...(interaction.effect === 'read' ? { right: 'read' } : { right: 'write', audit: interaction.code }),
    handle: (call) => handle(call, kind, interaction),
  })),
);

async function handle(call: BaseCall, kind: DefinitionKind, interaction: Interaction): Promise<Reply> {
  const request: RestRequest = {
    kind,
    id: call.params.id,
    versionId: call.params.versionId,
    query: call.query,
    strict: isStrict(call),
    ifMatch: call.header('if-match'),
    ifNoneMatch: call.header('if-none-match'),
    ifModifiedSince: call.header('if-modified-since'),
    ifNoneExist: call.header('if-none-exist'),
  };
  if (interaction.effect === 'read') {
    if (interaction.method === 'POST') await addForm(call);
    return replyOf(call, await interaction.answer(await baseOf(call), request));
  }
  const returned = preferredReturn(call);
  call.audit({ resource: kind });
  if (interaction.effect === 'remove') {
    return replyOf(call, audited(call, await change(call, (base) => remove(base, request))), returned);
  }
  const write = { ...request, method: interaction.method, upload: await readUpload(call, kind, await call.body()) };
  const answer = audited(call, await change(call, async (base) => save(base, write, await findPlace(base, write))));
  return replyOfChange(call, returned === 'OperationOutcome' ? await withFindings(call, answer) : answer, returned);
}

/** A search by POST has its parameters in the URL, in a form, or in both. */
async function addForm(call: BaseCall): Promise<void> {
  const { data, mediaType = '' } = await call.body();
  if (data.length && /json|xml|multipart/i.test(mediaType)) {
    throw failure('unsupported-format', 'Send the search parameters as application/x-www-form-urlencoded.');
  }
  for (const [name, value] of new URLSearchParams(data.toString())) call.query.append(name, value);
}

function audited(call: BaseCall, answer: Answer): Answer {
  call.audit(auditFields(answer));
  return answer;
}
