import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import type { Example } from '../../server/workbench/examples.js';
import type { Step } from './step.js';

const source = 'server/workbench';

/** The page with all that it needs, so that it works with no network. */
export const workbench: Step = {
  name: 'workbench',
  output: 'dist/workbench',
  inputs: [source, 'examples', 'package.json', 'scripts/build/workbench.ts'],
  async build() {
    const { metafile } = await build({
      entryPoints: [join(source, 'main.ts'), join(source, 'styles/main.css')],
      entryNames: '[name]',
      outdir: this.output,
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2023',
      metafile: true,
      banner: { js: '/* The licences of the bundled libraries are in licences.txt, beside this file. */' },
    });
    for (const name of ['index.html', 'icon.svg']) copyFileSync(join(source, name), join(this.output, name));
    writeFileSync(join(this.output, 'examples.json'), JSON.stringify(examples()));
    writeFileSync(join(this.output, 'licences.txt'), licences(metafile));
  },
};

/** The rows of the table in examples/README.md, in their order. */
function examples(): Example[] {
  const rows = readFileSync('examples/README.md', 'utf8').matchAll(/^\| `([\w-]+)`.*\| (.*?) *\|\r?$/gm);
  return Array.from(rows, ([, folder = '', shows = '']) => {
    const names = readdirSync(join('examples', folder));
    const read = (name: string): string => readFileSync(join('examples', folder, name), 'utf8').replaceAll('\r', '');
    const map = read('map.fml');
    return {
      title: /^\/\/\/ title = '(.*)'/m.exec(map)?.[1] ?? folder,
      shows: shows.replaceAll('`', ''),
      map,
      sources: names.filter((name) => name.startsWith('input.')).map(read),
      definitions: names
        .filter((name) => !/^(map|input|expected)\./.test(name))
        .map((name) => ({ name, text: read(name) })),
    };
  });
}

function licences({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)]
    .map((folder) => `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(join(folder, 'LICENSE'), 'utf8')}`)
    .join('\n\n');
}
