import type { BaseRoute, Route } from '../route.js';

export const restRoutes: readonly BaseRoute[] = [];

export const restRootRoutes: readonly Route[] = [];
