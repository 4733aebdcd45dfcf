import { listen } from '../jobs/loopback.js';

export const dob = '1980-02-01';

/** A patient server that finds a Lee of any first name, with that name as the id. While `trap` is set, it calls that instead. */
export async function patientsByName() {
  const server = await listen(({ url }, _, response) => {
    if (handle.trap) return handle.trap();
    const id = new URL(url, server.url).searchParams.get('name');
    const resource = { resourceType: 'Patient', id, name: [{ text: `${id} Lee` }], birthDate: dob };
    response.end(JSON.stringify({ resourceType: 'Bundle', type: 'searchset', entry: [{ resource }] }));
  });
  const handle: typeof server & { trap?: () => void } = server;
  return handle;
}
