import { SmelterError, warning, type Issue } from '../model/issue.js';
import type { Resource } from '../model/json.js';
import { forEachChild, slotOf, type Node } from '../model/node.js';
import { pathFinder } from '../model/path.js';
import type { Release } from '../model/release.js';
import { AnyShapeReading } from './any-shape.js';
import type { Content } from './content.js';
import { parseJson, stringifyJson } from './json-text.js';
import { jsonSource, openData, readAs } from './read.js';
import type { Format } from './syntax.js';
import { treeToJson, writeTreeText } from './write.js';

/**
 * A resource as JSON, from JSON or XML in any release's shape. The given release is tried first, and each nested
 * resource has its own shape. Proper JSON comes back as it was sent, and improper forms come back mended.
 */
export function readResource(content: Content, release: Release): Resource {
  const { source, format } = openData(content);
  const reading = new AnyShapeReading(source, release);
  const root = readAs(format, reading);
  if (format === 'json' && !reading.issues.length) return parseJson(source.text, content.name) as Resource;
  return properJson(root);
}

/** Like `readResource`, for JSON that is already parsed. A proper resource is given back itself. */
export function mendResource(resource: Resource, release: Release): Resource {
  const reading = new AnyShapeReading(jsonSource(resource), release);
  const root = readAs('json', reading);
  return reading.issues.length ? properJson(root) : resource;
}

function properJson(root: Node): Resource {
  try {
    return treeToJson(root) as Resource;
  } catch (error) {
    throw error instanceof SmelterError && error.kind === 'failed'
      ? new SmelterError('unreadable', error.issues)
      : error;
  }
}

/** The release whose shape a resource has, and what is amiss in it. Refuses what `readResource` refuses. */
export function inspectResource(resource: Resource, release: Release): { shape: Release; issues: Issue[] } {
  const reading = new AnyShapeReading(jsonSource(resource), release);
  const root = readAs('json', reading);
  return { shape: root.type.release, issues: [...reading.issues, ...missingElements(root)] };
}

/** The tree of a resource, in the first release's shape that fits it. Refuses what `readResource` refuses. */
export function treeOfResource(resource: Resource, release: Release): Node {
  return readAs('json', new AnyShapeReading(jsonSource(resource), release));
}

export function writeResource(
  resource: Resource,
  { release, format, pretty }: { release: Release; format: Format; pretty?: boolean },
): string {
  if (format === 'json') return stringifyJson(resource, pretty);
  return writeTreeText(treeOfResource(resource, release), { format, pretty });
}

function missingElements(root: Node): Issue[] {
  const issues: Issue[] = [];
  const pathOf = pathFinder();
  const visit = (node: Node): void => {
    for (const element of node.type.elements) {
      if (element.facts.min === 0 || slotOf(node, element)) continue;
      const message = `${node.type.path}.${element.name} is required, but missing.`;
      issues.push(warning(message, { code: 'required', path: pathOf(node) }));
    }
    forEachChild(node, visit);
  };
  visit(root);
  return issues;
}
