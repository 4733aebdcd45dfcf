import type { Outcome, OutcomeIssue } from './resources.js';

export interface ApiRequest {
  /** Relative to the page, so that the server may stand under any path of a proxy. */
  readonly path: string;
  readonly method?: 'POST' | 'PUT';
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

/** The server said no, or with the status 0, nothing. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly issues: readonly OutcomeIssue[],
  ) {
    super(issues[0]?.details.text);
  }
}

function refusal(status: number, text: string): Refusal {
  return new Refusal(status, [{ severity: 'error', code: 'transient', details: { text } }]);
}

function unanswered(): never {
  throw refusal(0, 'The server does not answer. Is it still running?');
}

export class Client {
  /** An API key or a token. It is kept nowhere else. */
  credential = '';

  async send({ path, method, headers, body }: ApiRequest, signal?: AbortSignal): Promise<Response> {
    const authorization = this.credential ? { Authorization: `Bearer ${this.credential}` } : undefined;
    const all = { Accept: 'application/fhir+json', ...authorization, ...headers };
    const response = await fetch(path, { method, headers: all, body, signal, cache: 'no-store' }).catch(unanswered);
    if (response.ok) return response;
    const { status } = response;
    // A proxy's answer is no OperationOutcome.
    const outcome = (await response.json().catch(() => undefined)) as Partial<Outcome> | undefined;
    throw outcome?.issue ? new Refusal(status, outcome.issue) : refusal(status, `The server answered ${status}.`);
  }

  async json<Reply>(request: ApiRequest, signal?: AbortSignal): Promise<Reply> {
    return (await (await this.send(request, signal)).json().catch(unanswered)) as Reply;
  }
}
