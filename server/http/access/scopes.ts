import { allRights, type Right } from '../../settings/access-settings.js';

/** SMART's first permissions in the letters of its second, and two for what SMART has no word. */
const permissions = new Map([
  ['read', 'rs'],
  ['write', 'cud'],
  ['*', 'cruds'],
  ['transform', 't'],
  ['inline', 'i'],
]);

/** A right is given if the scopes together hold every letter of one of these. */
const needs: Readonly<Record<Right, readonly string[]>> = {
  read: ['rs'],
  transform: ['t', 'cruds'],
  inline: ['i', 'cud'],
  write: ['cud'],
};

/** The rights of SMART system scopes on `*` or on StructureMap, which stands for maps and all that they use. */
export function rightsOfScopes(scopes: readonly string[]): Right[] {
  const letters = scopes
    .map((scope) => /^system\/(?:\*|StructureMap)\.(.+)$/.exec(scope)?.[1] ?? '')
    .map((permission) => permissions.get(permission) ?? (/^c?r?u?d?s?$/.test(permission) ? permission : ''))
    .join('');
  const holds = (needed: string): boolean => [...needed].every((letter) => letters.includes(letter));
  return allRights.filter((right) => needs[right].some(holds));
}
