import type { Right } from '../settings/access-settings.js';
import type { BaseCall, Call } from './call.js';
import type { Reply } from './reply.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';

/** One row of the tables from which the server is mounted, described and tested. */
export interface Route<Context extends Call = Call> {
  /** `GET` serves `HEAD` too. */
  readonly method: Method;
  /** As Express writes it: `/StructureMap/:id`. Earlier paths win. It is logged in place of the URL. */
  readonly path: string;
  readonly summary: string;
  /** `any` takes any credential and leaves the rest to `call.require`. `public` takes none. */
  readonly right: Right | 'any' | 'public';
  /** Makes the request's log line an audit line with this action, such as `update`. */
  readonly audit?: string;
  handle(call: Context): Reply | Promise<Reply>;
}

/** A route under each FHIR base. */
export type BaseRoute = Route<BaseCall>;

/** As in an OperationDefinition. */
export interface OperationParameter {
  readonly name: string;
  readonly use: 'in' | 'out';
  readonly min: number;
  readonly max: '1' | '*';
  /** Absent where it has parts. */
  readonly type?: string;
  readonly documentation: string;
  readonly part?: readonly OperationParameter[];
}

export interface Operation extends Pick<BaseRoute, 'summary' | 'right' | 'audit' | 'handle'> {
  /** Without the `$`. */
  readonly code: string;
  /** The resource type of its type and instance levels. `Resource` is any, which is then `call.params.type`. */
  readonly resource?: string;
  /** At instance level there is `call.params.id`. */
  readonly levels: readonly ('system' | 'type' | 'instance')[];
  readonly methods: readonly ('GET' | 'POST')[];
  /** The URL of the standard's OperationDefinition, where this extends one. */
  readonly base?: string;
  readonly parameters: readonly OperationParameter[];
}

export function routesOfOperation(operation: Operation): BaseRoute[] {
  const { code, resource, levels, methods, summary, right, audit, handle } = operation;
  const type = resource === 'Resource' ? '/:type' : `/${resource}`;
  const prefixes = { system: '', type, instance: `${type}/:id` };
  return levels.flatMap((level) =>
    methods.map((method) => ({ method, path: `${prefixes[level]}/$${code}`, summary, right, audit, handle })),
  );
}
