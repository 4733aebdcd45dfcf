import { failure } from '../../model/issue.js';
import { install } from '../packages/install.js';
import { preparePackage } from '../packages/prepare.js';
import { outcomeReply } from '../reply.js';
import type { Operation } from '../route.js';
import { input, output } from './parameters.js';

export const installNpmPackage: Operation = {
  code: 'install-npm-package',
  levels: ['system'],
  methods: ['POST'],
  right: 'write',
  audit: 'install-package',
  summary: 'Installs a package and its dependencies. The body is the .tgz file; without one, the registry is asked.',
  parameters: [
    input('name', '0..1', 'string', 'The name of the package, in the query.'),
    input('version', '0..1', 'string', 'Its version, in the query.'),
    output('return', '1..1', 'OperationOutcome', 'What was installed, and which dependencies are missing.'),
  ],
  async handle(call) {
    const { data: archive } = await call.body();
    const [name, version] = ['name', 'version'].map((key) => call.query.get(key) || undefined);
    const source = archive.length ? { archive, name, version } : name && { name, version: version ?? 'latest' };
    if (!source) throw failure('usage', 'Send the .tgz file as the body, or name a package with ?name= and ?version=.');
    const prepared = await preparePackage(call, source);
    await install(call, prepared);
    return outcomeReply(prepared.issues);
  },
};
