import { guardedFetch, isAllowedUrl } from '../catalog/fetch.js';
import { failure } from '../model/issue.js';
import type { Handler, JobSettings } from './job.js';

/** A client's own secrets, or else the common ones. Two at a time let a receiver change over without a gap. */
function secretsOf({ webhookSecret }: JobSettings, client: string): string[] {
  const own = webhookSecret.filter((one) => one.client === client);
  return (own.length > 0 ? own : webhookSecret.filter((one) => !one.client)).map(({ secret }) => secret);
}

export function checkWebhook(settings: JobSettings, client: string, url: string): void {
  if (!/^[^\s\p{Cc}]+$/u.test(url) || !isAllowedUrl(url, 'any')) {
    throw failure('usage', 'The webhook must be an http or https URL without credentials.');
  }
  if (!isAllowedUrl(url, settings.webhookHost)) {
    const message = `Webhooks go only to configured hosts. The server needs --webhook-host ${new URL(url).host}.`;
    throw failure('failed', message, { code: 'forbidden' });
  }
  if (secretsOf(settings, client).length === 0) {
    throw failure('failed', 'Webhooks are signed, and the server has no --webhook-secret for this client.');
  }
}

/** Delivers by the Standard Webhooks scheme. The message id is the same in every try, so receivers can drop repeats. */
export function webhookHandler(settings: JobSettings): Handler {
  return {
    kind: 'webhook',
    concurrency: 16,
    async run({ job: { id, client, webhook }, request, signal }) {
      const url = webhook ?? '';
      checkWebhook(settings, client, url);
      const { Webhook } = await import('standardwebhooks');
      const now = new Date();
      const signatures = secretsOf(settings, client).map((secret) => new Webhook(secret).sign(id, now, request));
      const { status } = await guardedFetch(url, {
        hosts: settings.webhookHost,
        method: 'POST',
        headers: {
          'content-type': 'application/json',
          'webhook-id': id,
          'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
          'webhook-signature': signatures.join(' '),
        },
        body: request,
        timeoutMs: 15_000,
        signal,
      });
      if (status >= 200 && status < 300) return { state: 'COMPLETED' };
      throw failure(status === 410 ? 'failed' : 'unavailable', `${new URL(url).host} answered ${status}.`);
    },
  };
}
