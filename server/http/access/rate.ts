import { MemoryStore, type Options } from 'express-rate-limit';
import { HttpError } from '../http-error.js';

export interface RateLimit {
  /** Counts a request under a client's id or address, and refuses it if it is one too many. */
  count(key: string): Promise<void>;
  close(): void;
}

/** The store alone, without the middleware, because the key is known only once a route has checked the credential. */
export function rateLimit(perMinute: number): RateLimit {
  const store = new MemoryStore();
  store.init({ windowMs: 60_000 } as Options);
  return {
    async count(key) {
      const { totalHits, resetTime } = await store.increment(key);
      if (totalHits <= perMinute) return;
      const wait = Math.max(1, Math.ceil((Number(resetTime) - Date.now()) / 1000));
      const message = `The request rate passes the limit of ${perMinute} a minute (--max-request-rate).`;
      throw new HttpError(429, 'throttled', `${message} Try again in ${wait} s.`, { 'Retry-After': String(wait) });
    },
    close: () => store.shutdown(),
  };
}
