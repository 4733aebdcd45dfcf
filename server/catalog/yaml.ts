import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { coreTypes } from '../model/core-types.js';
import { installedPath } from '../model/installation.js';
import { failure } from '../model/issue.js';
import { exactNumber, type JsonValue } from '../model/json.js';
import { locator } from '../model/location.js';
import { releases } from '../model/release.js';
import type { Type } from '../model/type.js';

/**
 * The documents of a YAML text, as FHIR JSON. YAML would read `version: 1.10` and `code: 007` as the numbers 1.1 and
 * 7, so every scalar is read as text, and the element's type decides what becomes of it.
 */
export function parseYaml(text: string, file?: string): JsonValue[] {
  const yaml = createRequire(installedPath('package.json'))('yaml') as typeof Yaml;
  return yaml
    .parseAllDocuments(text.replace(/\r(?!\n)/g, '\n'), { schema: 'failsafe', merge: true, prettyErrors: false })
    .map((document) => {
      const [error] = document.errors;
      const location = error && locator(text, file)({ start: error.pos[0], end: error.pos[1] });
      if (error) throw failure('unreadable', `This is not valid YAML: ${error.message}.`, { location });
      yaml.visit(document, {
        Scalar(key, scalar) {
          if (key !== 'key' && scalar.type === 'PLAIN' && /^(null|~|)$/.test(String(scalar.value))) scalar.value = null;
        },
      });
      try {
        return typed(document.toJS(), []);
      } catch (problem) {
        throw failure(
          'unreadable',
          `The YAML of ${file ?? 'the content'} cannot be read: ${(problem as Error).message}.`,
        );
      }
    });
}

/** `types` has the value's type in each release that has one, since a definition may be in any release's shape. */
function typed(value: unknown, types: readonly Type[]): JsonValue {
  if (Array.isArray(value)) return value.map((item) => typed(item, types));
  if (typeof value === 'string') return typedScalar(value, types);
  if (typeof value !== 'object' || value === null) return null;
  const { resourceType } = value as { resourceType?: unknown };
  const owners =
    typeof resourceType === 'string' ? releases.flatMap((one) => coreTypes(one).find(resourceType) ?? []) : types;
  const members = Object.entries(value).filter(([, item]) => item !== null);
  return Object.fromEntries(members.map(([key, item]) => [key, typed(item, memberTypes(owners, key))]));
}

function memberTypes(owners: readonly Type[], key: string): Type[] {
  const name = key.replace(/^_/, '');
  return owners.flatMap((owner) => owner.element(name)?.types[0] ?? owner.choice(name)?.type ?? []);
}

function typedScalar(text: string, types: readonly Type[]): JsonValue {
  const kind = types.find(({ primitive }) => primitive)?.primitive;
  if (kind === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  const isNumber = (kind === 'integer' || kind === 'decimal') && /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/.test(text);
  return isNumber ? exactNumber(text) : text;
}
