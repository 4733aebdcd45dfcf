import { classHighlighter, highlightTree } from '@lezer/highlight';
import { fmlLanguage } from '../../../server/workbench/editor/fml-language.js';

function styled(text: string, style: string) {
  const found: string[] = [];
  highlightTree(fmlLanguage.parser.parse(text), classHighlighter, (from, to, classes) => {
    if (classes === `tok-${style}`) found.push(text.slice(from, to));
  });
  return found;
}

test('a keyword that names a variable or an element is no keyword', () => {
  const map = 'group g(source source : A) { source.first first as last -> t.group = last; }';
  expect(styled(map, 'keyword')).toEqual(['group', 'source', 'first', 'as', '->']);
  expect(styled(map, 'propertyName')).toEqual(['first', 'group']);
  expect(styled(map, 'typeName')).toEqual(['A']);
});

test('a URL in a string starts no comment, and a comment may span lines', () => {
  const map = `uses "http://a/b" /* one\ntwo */ as source // it's 'three'`;
  expect(styled(map, 'string')).toEqual(['"http://a/b"']);
  expect(styled(map, 'comment')).toEqual(['/* one', 'two */', "// it's 'three'"]);
});
