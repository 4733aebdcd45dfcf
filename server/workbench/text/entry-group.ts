export interface GroupInput {
  readonly name: string;
  readonly type: string | undefined;
}

export interface EntryGroup {
  readonly sources: readonly GroupInput[];
  readonly targets: readonly GroupInput[];
}

const commentOrString = /\/\/.*|\/\*[^]*?\*\/|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;

/** The inputs of the named group, or else of the first. It reads only headings, so a map with mistakes has them too. */
export function entryGroup(map: string, groupName: string): EntryGroup {
  const headings = map.replace(commentOrString, ' ').matchAll(/\bgroup\s+`?([\w-]+)`?\s*\(([^){]*)/g);
  const [, , list = ''] = [...headings].find(([, name]) => !groupName || name === groupName) ?? [];
  const inputs = [...list.matchAll(/(?<![\w`.-])(source|target)\s+`?([\w-]+)`?(?:\s*:\s*([\w.]+))?/g)];
  const withMode = (wanted: string): GroupInput[] =>
    inputs.filter(([, mode]) => mode === wanted).map(([, , name = '', type]) => ({ name, type }));
  return { sources: withMode('source'), targets: withMode('target') };
}
