import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Webhook } from 'standardwebhooks';

export const webhookSecret = `whsec_${Buffer.alloc(32, 'smelter').toString('base64')}`;

const stops: (() => Promise<void>)[] = [];
afterAll(() => Promise.all(stops.map((stop) => stop())));

/** A server on loopback that lasts for the test file. While it is `down`, it cuts every connection. */
export async function listen(answer: (request: IncomingMessage, body: string, response: ServerResponse) => unknown) {
  const server = createServer(async (request, response) => {
    if (handle.down) return void request.socket.destroy();
    const body = await text(request).catch(() => undefined);
    if (body !== undefined) await answer(request, body, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stops.push(async () => void server.close().closeAllConnections());
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const handle = { host, url: `http://${host}`, down: false };
  return handle;
}

/** Takes webhooks whose signature is right, after answering with each of `refusals`. */
export async function webhookReceiver({ secret = webhookSecret, refusals = [] as number[] } = {}) {
  const tried: string[] = [];
  const received: { id: string; type: string; data: Record<string, unknown> }[] = [];
  const server = await listen(({ headers }, body, response) => {
    const id = String(headers['webhook-id']);
    tried.push(id);
    try {
      const message = new Webhook(secret).verify(body, headers as Record<string, string>) as (typeof received)[0];
      const status = refusals.shift() ?? 204;
      if (status === 204) received.push({ ...message, id });
      response.writeHead(status).end();
    } catch {
      response.writeHead(401).end();
    }
  });
  return Object.assign(server, { tried, received });
}

/** Repeats a check until it passes. */
export async function eventually<T>(check: () => T | Promise<T>, limitMs = 45_000): Promise<T> {
  const deadline = Date.now() + limitMs;
  for (let pause = 5; ; pause = Math.min(pause * 1.5, 200)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(pause);
    }
  }
}
