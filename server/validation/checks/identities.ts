import { quoted } from '../../engine/primitive-text.js';
import { childNamed, childrenNamed, childText, type Node } from '../../model/node.js';
import { type Check, type CheckCompiler, type Run } from '../run.js';
import { oid, uuid } from './primitives.js';
import { restfulUrl, targetOf } from './references.js';

// The specification gives these rules in prose, and no definition holds them, so a breach only warns.

const absoluteUri = /^[a-z][a-z\d+.-]*:/i;

function warn(node: Node, message: string, run: Run): void {
  run.report({ severity: 'warning', code: 'invalid', message, node });
}

const checkFullUrl: Check = (entry, run) => {
  const [fullUrl, resource] = [childNamed(entry, 'fullUrl'), childNamed(entry, 'resource')];
  const url = fullUrl?.value;
  if (!fullUrl || !url) return;
  if (!absoluteUri.test(url)) return warn(fullUrl, 'A fullUrl must be absolute, such as urn:uuid: and a UUID.', run);
  const id = resource && childText(resource, 'id');
  const own = `${resource?.type.name}/${id}`;
  if (id !== undefined && restfulUrl.test(url) && !`${url}/`.includes(`/${own}/`))
    warn(fullUrl, `The fullUrl disagrees with its resource, which is ${own}.`, run);
};

function isInBundle({ parent }: Node): boolean {
  return parent !== undefined && (parent.type.name === 'Bundle' || isInBundle(parent));
}

const checkReference: Check = (node, run) => {
  const url = childText(node, 'reference');
  // A search, as a transaction may have, is left alone.
  if (url && /^[^?]*\s/.test(url)) warn(node, `A reference is a URL, with no white space, but is ${quoted(url)}.`, run);
  else if (url?.startsWith('urn:uuid:') && isInBundle(node) && !targetOf(node, run))
    warn(node, `No entry of the Bundle has the fullUrl ${quoted(url)}.`, run);
};

const checkSystem: Check = (node, run) => {
  const system = childNamed(node, 'system');
  if (system?.value && !absoluteUri.test(system.value))
    warn(
      system,
      `A system must be an absolute URI, such as a URL or urn:oid: and an OID, but is ${quoted(system.value)}.`,
      run,
    );
};

const checkUrn: Check = (node, run) => {
  const [urn = ''] = node.value?.split(/[|#]/) ?? [];
  const format = urn.startsWith('urn:uuid:') ? uuid : urn.startsWith('urn:oid:') ? oid : undefined;
  if (format && !format.accepts(urn)) warn(node, `${quoted(urn)} should be ${format.expected}.`, run);
};

const checkContainedIds: Check = (resource, run) => {
  const seen = new Set<string>();
  for (const one of childrenNamed(resource, 'contained')) {
    const id = childText(one, 'id');
    if (id === undefined) continue;
    if (seen.has(id))
      warn(one, `Another contained resource has the id ${quoted(id)}, so no reference leads here.`, run);
    seen.add(id);
  }
};

const checksByType: ReadonlyMap<string, Check> = new Map([
  ['Bundle.entry', checkFullUrl],
  ['Reference', checkReference],
  ['uri', checkUrn],
  ['url', checkUrn],
  ['canonical', checkUrn],
  ['Coding', checkSystem],
  ['Identifier', checkSystem],
]);

export const identities: CheckCompiler = ({ type }) => {
  if (type.kind === 'resource') return [checkContainedIds];
  const check = type.kind === 'logical' ? undefined : checksByType.get(type.path);
  return check ? [check] : [];
};
