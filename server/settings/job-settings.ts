import { choice, count, duration, list, refuse, size, text, toggle, url } from './setting.js';

export interface WebhookSecret {
  /** The one client that it is for. */
  readonly client?: string;
  readonly secret: string;
}

function readWebhookSecret(given: unknown): WebhookSecret {
  const [, client, secret] = /^(?:(.+):)?(whsec_[A-Za-z0-9+/]{32,}={0,2})$/.exec(String(given)) ?? [];
  return secret
    ? { client, secret }
    : refuse('whsec_ and at least 24 bytes in base64: "whsec_$(openssl rand -base64 32)"');
}

export const jobSettings = {
  maxQueuedJobs: count('how many jobs may be unfinished', 10_000),
  maxJobRunTime: duration('the longest asynchronous run', '10m'),
  maxBulkSpool: size('the disk space for an NDJSON request whose client does not read the reply yet', '2GB'),
  noJobs: toggle('accept jobs, but leave them to other processes'),
  jobAttempts: count('how often a job or a webhook is tried before it is FAILED', 12),
  jobBackoff: duration('the wait before a second try; it doubles with each further one, up to an hour', '1s'),
  jobLease: duration('how long a process may be silent before its jobs go to another', '10s'),
  jobRetention: duration('how long a finished job and its data are kept', '24h'),
  operator: list('CLIENT', 'a client that may list and retry the jobs of all clients'),
  webhookHost: list('HOST', 'a host to which webhooks may go: name, name:port, *.domain or an origin'),
  webhookSecret: list<WebhookSecret>('[CLIENT:]SECRET', 'a key that signs webhooks', readWebhookSecret),
  linkServer: url('the FHIR base in which patients are looked up'),
  linkToken: text('TOKEN', 'a bearer token for that server'),
  linkBy: choice(['search', 'match'], 'look patients up by search, or by Patient/$match', 'search'),
  linkMap: text('MAP', "the file or canonical URL of the map from a customer's record to a Patient"),
};
