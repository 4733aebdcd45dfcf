import type { AddressInfo } from 'node:net';
import express from 'express';
import helmet from 'helmet';

// The least that a server on these two can do: the body is not even parsed.
const server = express()
  .set('etag', false)
  .use(helmet(), express.raw({ type: '*/*' }))
  .post('/', (request, response) => void response.type('application/fhir+json').send(request.body))
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
