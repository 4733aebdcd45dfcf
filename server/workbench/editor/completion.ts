import {
  snippetCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { Client } from '../api/client.js';
import { completeRequest } from '../api/operations.js';
import { named, numberNamed, textsNamed, type Parameter, type Parameters } from '../api/resources.js';
import { jsonOutline } from '../text/json-outline.js';
import { partsNamed, type Part } from '../text/outline.js';
import { syntaxOf } from '../text/recognise.js';
import type { Work } from '../work.js';

const declarations = Object.entries({
  group: 'group ${Name}(source ${src}, target ${tgt}) {\n\t${}\n}',
  uses: 'uses "http://hl7.org/fhir/StructureDefinition/${Patient}" alias ${Patient} as ${target}',
  imports: 'imports "${url}"',
  conceptmap:
    'conceptmap "${name}" {\n\tprefix s = "${source system}"\n\tprefix t = "${target system}"\n\ts:${a} == t:${b}\n}',
}).map(([label, template]) => snippetCompletion(template, { label, type: 'keyword' }));

const booleans = ['true', 'false'].map((label) => ({ label, type: 'value' }));

const word = /^\w*$/;

function optionOf({ part }: Parameter): Completion {
  const [label = '', kind = '', detail] = ['label', 'kind', 'detail'].map((name) => textsNamed(part, name)[0]);
  // After a dot there are some hundred functions, which would bury the elements.
  return { label, type: kind, detail, boost: kind === 'element' || kind === 'variable' ? 1 : 0 };
}

function namesIn({ kind, parts }: Part): string[] {
  return [...(kind === 'object' ? parts.map(({ name }) => name) : []), ...parts.flatMap(namesIn)];
}

/** Plain JSON has no type that the server could complete from, but the source shows its names. */
function sourceNames({ sources }: Work): Completion[] {
  const roots = sources.filter(({ text }) => syntaxOf(text) === 'json').map(({ text }) => jsonOutline(text).root);
  const names = roots.filter((root) => partsNamed(root, 'resourceType').length === 0).flatMap(namesIn);
  return [...new Set(names)].map((name) => ({
    label: name,
    apply: /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replace(/[`\\]/g, '\\$&')}\``,
    type: 'element',
    detail: 'in the source',
    boost: 1,
  }));
}

/** `work` gives the page's texts as they are at the moment. */
export function mapCompletion(client: Client, work: () => Work) {
  return async (context: CompletionContext): Promise<CompletionResult | null> => {
    const { pos, state, explicit } = context;
    const before = state.sliceDoc(state.doc.lineAt(pos).from, pos);
    if (!explicit && !/[\w.]$/.test(before)) return null;
    const now = work();
    // The run that follows each edit reports a server that refuses.
    const reply = await client.json<Parameters>(completeRequest(now, pos)).catch(() => undefined);
    const options = named(reply?.parameter, 'option').map(optionOf);
    const from = numberNamed(reply?.parameter, 'from') ?? pos;
    if (options.length === 0 && word.test(before)) {
      return { from: pos - before.length, options: declarations, validFor: word };
    }
    const isUntyped = /^[^'"/]*[\w`]\.\w*$/.test(before) && !options.some(({ type }) => type === 'element');
    const isValue = options.some(({ type }) => type === 'transform');
    return {
      from,
      options: [...(isUntyped ? sourceNames(now) : []), ...(isValue ? booleans : []), ...options],
      validFor: word,
    };
  };
}
