export type { DefinitionKind } from './catalog/catalog.js';
export type { Query, QueryOptions, QueryStep } from './fhirpath/query.js';
export { createServer, type ServerOptions, type SmelterServer } from './http/server.js';
export type { Input, TransformOptions } from './library/arguments.js';
export type { CompiledMap, TransformOutput } from './library/compiled-map.js';
export { createEngine, type Definition, type Engine, type EngineOptions } from './library/engine.js';
export { describeIssue, SmelterError, type FailureKind, type Issue } from './model/issue.js';
export { ExactNumber, type JsonObject, type JsonValue, type Resource } from './model/json.js';
export type { Model } from './validation/model.js';
