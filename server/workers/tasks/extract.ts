import type { Catalog } from '../../catalog/catalog.js';
import { splitCanonical } from '../../catalog/version.js';
import type { Content } from '../../formats/content.js';
import { stringifyJson } from '../../formats/json-text.js';
import { readTree } from '../../formats/read.js';
import { treeToJson } from '../../formats/write.js';
import { failure } from '../../model/issue.js';
import { objectOf, objectsOf, textOf, type JsonObject } from '../../model/json.js';
import { childNamed, childrenNamed, childText, type Node } from '../../model/node.js';
import { resourceOf, valueOf, type Document } from '../request/arguments.js';
import { entryWithUrl } from '../request/find.js';
import { withInline } from '../request/inline.js';
import { invocationOf } from '../request/invocation.js';
import { optionsOf, type TransformRequest } from '../request/transform-request.js';
import type { TaskContext } from '../task.js';
import { runTransform, type Transformed } from './transform.js';

const targetMapUrls = [
  'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-targetStructureMap',
  'http://hl7.org/fhir/StructureDefinition/questionnaire-targetStructureMap',
];

export function extractTask(request: TransformRequest, context: TaskContext): Transformed {
  const { given, subject } = invocationOf(request, context);
  const response = subject('questionnaire-response');
  if (!response) throw failure('usage', 'Send a QuestionnaireResponse, as the body or as "questionnaire-response".');
  const [sentMap] = given.contents('structure-map');
  const sentQuestionnaire = given.named('questionnaire').length ? subject('questionnaire') : undefined;
  const { wanted, isStored } = sentMap
    ? { wanted: sentMap, isStored: false }
    : mapFor(response, sentQuestionnaire, context);
  // A map that a stored Questionnaire contains is not the client's.
  const mayInline = request.mayInline || isStored;
  const inline = withInline(typeof wanted === 'string' ? [] : [wanted], [], { mayInline }, context);
  const map = typeof wanted === 'string' ? entryWithUrl(inline.catalog, 'StructureMap', wanted) : inline.map;
  if (!map) throw failure('usage', 'The parameter "structure-map" must hold a StructureMap or FML text.');
  context.running(map);
  const options = { ...optionsOf(given, request, context), format: request.format ?? 'json', faults: inline.faults };
  return runTransform({ catalog: inline.catalog, map, sources: [response], options }, context);
}

interface NamedMap {
  readonly wanted: string | Content;
  /** Whether the Questionnaire that names it is the server's own. */
  readonly isStored: boolean;
}

function mapFor(response: Content, sent: Document | undefined, { catalog, limits }: TaskContext): NamedMap {
  // What the reader skips is counted when the map reads the response.
  const { root } = readTree(response, { types: catalog.types, maxDepth: limits.maxDepth, onIssue: () => undefined });
  if (root.type.name !== 'QuestionnaireResponse') {
    throw failure('usage', `$extract takes a QuestionnaireResponse, but this is a ${root.type.name}.`);
  }
  const canonical = childNamed(root, 'questionnaire')?.value;
  if (sent) return { wanted: targetMapOf(checked(resourceOf(sent, catalog.release), canonical)), isStored: false };
  if (canonical !== undefined) return named(canonical, root, catalog);
  throw failure('failed', 'The QuestionnaireResponse names no Questionnaire. Set its element "questionnaire".');
}

function named(canonical: string, response: Node, catalog: Catalog): NamedMap {
  const contained = childrenNamed(response, 'contained').find((one) => `#${childText(one, 'id')}` === canonical);
  const questionnaire =
    objectOf(contained && treeToJson(contained)) ?? entryWithUrl(catalog, 'Questionnaire', canonical).resource();
  return { wanted: targetMapOf(questionnaire), isStored: !contained };
}

function checked(questionnaire: JsonObject, canonical: string | undefined): JsonObject {
  if (questionnaire.resourceType !== 'Questionnaire') {
    throw failure('usage', 'The parameter "questionnaire" must hold a Questionnaire.');
  }
  if (canonical === undefined) return questionnaire;
  const { url, version } = splitCanonical(canonical);
  if (url === questionnaire.url && (!version || version === (questionnaire.version ?? version))) return questionnaire;
  const other = [questionnaire.url ?? 'one without a URL', questionnaire.version ?? []].flat().join('|');
  throw failure('failed', `The response answers the Questionnaire ${canonical}, but the request holds ${other}.`);
}

/** The canonical URL of the Questionnaire's map, or the map itself if it is contained. */
function targetMapOf(questionnaire: JsonObject): string | Content {
  const extensions = objectsOf(questionnaire.extension).filter(({ url }) => targetMapUrls.includes(textOf(url) ?? ''));
  const [canonical, ...others] = new Set(extensions.flatMap((extension) => textOf(valueOf(extension)) ?? []));
  if (canonical === undefined || others.length > 0) {
    const found = canonical === undefined ? 'no map' : 'several maps';
    throw failure('failed', `The Questionnaire names ${found}. It needs one extension ${targetMapUrls[0]}.`);
  }
  const contained = objectsOf(questionnaire.contained).find(({ id }) => `#${textOf(id)}` === canonical);
  return contained ? { data: stringifyJson(contained) } : canonical;
}
