import { pathToFileURL } from 'node:url';
import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of `server/` imports only from those before it. */
const layers = [
  'model',
  'formats',
  'language',
  'catalog',
  'fhirpath',
  'engine',
  'validation',
  'pipeline',
  'settings',
  'library',
  'store',
  'workers',
  'jobs',
  'linking',
  'http',
  'workbench',
  'cli',
];

const layering = {
  meta: { messages: { below: '{{from}}/ may not import from {{to}}, which comes after it.' } },
  create(context) {
    const folderOf = (url) => new URL(url).href.slice(new URL('server/', import.meta.url).href.length).split('/')[0];
    const file = pathToFileURL(context.filename);
    const from = folderOf(file);
    const check = ({ source }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.') || !layers.includes(from)) return;
      const to = folderOf(new URL(source.value, file));
      if (layers.slice(0, layers.indexOf(from) + 1).includes(to)) return;
      context.report({ node: source, messageId: 'below', data: { from, to } });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default typescript.config(
  { ignores: ['dist', 'data', 'packages-cache', '.cache'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['server/**'], plugins: { smelter: { rules: { layering } } }, rules: { 'smelter/layering': 'error' } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
);
