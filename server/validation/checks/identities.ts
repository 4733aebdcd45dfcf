import { childNamed, childText, type Node } from '../../model/node.js';
import { quote, type Check, type CheckCompiler, type Run } from '../run.js';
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

const checkUuidReference: Check = (node, run) => {
  const url = childText(node, 'reference');
  if (url?.startsWith('urn:uuid:') && isInBundle(node) && !targetOf(node, run))
    warn(node, `No entry of the Bundle has the fullUrl ${quote(url)}.`, run);
};

const checkSystem: Check = (node, run) => {
  const system = childNamed(node, 'system');
  if (system?.value && !absoluteUri.test(system.value))
    warn(
      system,
      `A system must be an absolute URI, such as a URL or urn:oid: and an OID, but is ${quote(system.value)}.`,
      run,
    );
};

const checksByType: ReadonlyMap<string, Check> = new Map([
  ['Bundle.entry', checkFullUrl],
  ['Reference', checkUuidReference],
  ['Coding', checkSystem],
  ['Identifier', checkSystem],
]);

export const identities: CheckCompiler = ({ type }) => {
  const check = type.kind === 'logical' ? undefined : checksByType.get(type.path);
  return check ? [check] : [];
};
