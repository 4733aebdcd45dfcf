import { choice, count, list, path, refuse, size, text, timeout, toggle, url, type Setting } from './setting.js';

const basePath: Setting<string> = {
  argument: 'PATH',
  description: 'a second path for the base of --fhir-version',
  fallback: '/fhir',
  read(given) {
    const segments = String(given).split('/').filter(Boolean);
    if (!segments.every((segment) => /^[\w~-][\w.~-]*$/.test(segment))) refuse('a path such as /fhir', given);
    return segments.map((segment) => `/${segment}`).join('');
  },
};

/** Where the server listens, and how it is reached. */
export const listenSettings = {
  port: count('the port; 0 takes a free one', 8080, 0, 65535),
  host: text('ADDRESS', 'the address to listen on', '127.0.0.1'),
  basePath,
  publicUrl: url('the URL at which clients reach the server, for links in replies'),
  trustProxy: list('ADDRESS', 'a proxy whose X-Forwarded headers are believed: an address, a subnet or "loopback"'),
  tlsCert: path('FILE', 'the certificate chain for HTTPS, as PEM'),
  tlsKey: path('FILE', 'the private key for HTTPS, as PEM'),
  maxRequestRate: count('how many requests a client may send in a minute', 6_000_000),
  maxUploadTime: timeout('how long a request body may take to arrive', '5m'),
  maxBufferedSize: size('the bodies of all open requests together', '1GB'),
  maxStopTime: timeout('how long running requests may take to finish after SIGTERM', '60s'),
  validate: toggle('validate the result of every transform'),
};

export const logSettings = {
  logLevel: choice(['debug', 'info', 'warn', 'error', 'silent'], 'the least level that is logged', 'info'),
};
