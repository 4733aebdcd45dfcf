import { entryGroup } from '../../../server/workbench/text/entry-group.js';

const map = `
  /// title = 'group Title(source no)'
  // group Old(source gone, target gone)
  group First(source a : Patient, /* source skipped, */ source b,
              target out : Bundle) { a -> }
  group Second(source only, target x, target y`;

test('gives the inputs of the first group that is neither comment nor text', () => {
  expect(entryGroup(map, '')).toEqual({
    sources: [{ name: 'a', type: 'Patient' }, { name: 'b' }],
    targets: [{ name: 'out', type: 'Bundle' }],
  });
});

test('gives those of a named group, even if its heading is unfinished', () => {
  expect(entryGroup(map, 'Second')).toEqual({ sources: [{ name: 'only' }], targets: [{ name: 'x' }, { name: 'y' }] });
});

test('gives none for an unknown group', () => {
  expect(entryGroup(map, 'Third')).toEqual({ sources: [], targets: [] });
});

test('inputs need no comma between them', () => {
  const { sources, targets } = entryGroup('group g(source source : Basic source b target c) {}', '');
  expect([sources, targets]).toEqual([[{ name: 'source', type: 'Basic' }, { name: 'b' }], [{ name: 'c' }]]);
});
