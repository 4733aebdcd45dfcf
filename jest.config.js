import { availableParallelism } from 'node:os';

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  testTimeout: 60_000,
  // Jest would leave a core free, but these tests mostly wait for servers.
  maxWorkers: Math.min(availableParallelism(), 8),
  transform: {
    '\\.[jt]s$': [
      '@swc/jest',
      { jsc: { parser: { syntax: 'typescript' }, target: 'es2023', transform: { useDefineForClassFields: false } } },
    ],
  },
  // Jest loads CommonJS, so packages that ship only ES modules are transformed as well.
  transformIgnorePatterns: ['/node_modules/(?!(jose|content-type)/)'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
};
