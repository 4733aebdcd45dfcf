import type { StoreTransaction } from '../../store/store.js';
import type { BaseCall } from '../call.js';
import type { Base } from './exchange.js';

export async function baseOf({ release, baseUrl, services }: BaseCall): Promise<Base> {
  const { catalog } = await services.definitions.fixed(release);
  return { release, url: baseUrl, store: services.store, layers: catalog.layers };
}

/** Runs `work` in one transaction of the store. */
export async function change<T>(call: BaseCall, work: (base: Base<StoreTransaction>) => Promise<T>): Promise<T> {
  const base = await baseOf(call);
  return call.services.store.write((store) => work({ ...base, store }));
}

export function isStrict(call: BaseCall): boolean {
  return call.prefer('handling') === 'strict';
}
