import autocannon from 'autocannon';
import { table } from '../conformance/table.js';
import { rounded, withSpread, type Report } from './part.js';
import { programCommand } from './program-command.js';
import { register, registration } from './registration.js';
import { figureOf, interleave, type Figure } from './rounds.js';
import { startListener, startServer } from './server-process.js';

async function requestsPerSecond(url: string, seconds: number): Promise<number> {
  const { headers, bodies } = registration;
  const requests = bodies.map((body) => ({ method: 'POST' as const, headers, body }));
  const result = await autocannon({ url, connections: 16, duration: seconds, requests });
  if (result.non2xx || result.errors) throw new Error(`${result.non2xx + result.errors} requests to ${url} failed.`);
  return result['2xx'] / result.duration;
}

export async function benchHttp(): Promise<Report> {
  const server = await startServer(['--load', registration.map]);
  const echo = await startListener(await programCommand('echo.ts'));
  try {
    await register(server);
    const urls = [server.url + registration.path, echo.url];
    for (const url of urls) await requestsPerSecond(url, 4);
    const samples = await interleave(5, urls, (url) => requestsPerSecond(url, 2));
    const [own, limit] = samples.map(figureOf) as [Figure, Figure];
    const share = own.median / limit.median;
    return {
      text: table(
        ['1 KB, 16 connections', 'Requests a second'],
        [
          ['`$transform`', withSpread(own, rounded)],
          ['Express and helmet echo', withSpread(limit, rounded)],
        ],
      ),
      targets: [
        {
          measure: 'HTTP requests a second, as a share of the echo',
          wanted: 'at least 60%',
          found: `${Math.floor(share * 100)}%`,
          met: share >= 0.6,
        },
      ],
    };
  } finally {
    await Promise.all([server.stop(), echo.stop()]);
  }
}
