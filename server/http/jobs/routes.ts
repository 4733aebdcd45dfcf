import type { BaseCall } from '../call.js';
import type { Reply } from '../reply.js';
import type { BaseRoute, Route } from '../route.js';

export const jobRoutes: readonly Route[] = [];

export const jobBaseRoutes: readonly BaseRoute[] = [];

/** Answers a `$transform` that is asynchronous or in bulk, and gives nothing for any other. The body is still unread. */
export const transformOtherwise: (call: BaseCall) => Promise<Reply> | undefined = () => undefined;
