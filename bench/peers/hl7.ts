import { readFileSync } from 'node:fs';
import type { Job } from '../workloads/workload.js';
import { installJava } from './java-install.js';
import { startJava, type Java } from './java.js';
import type { Peer, Session } from './peer.js';

function start({ fhirVersion, load, packages, cases }: Job): Session {
  // Preparing a map loads it, and a wildcard import refuses one that was loaded twice.
  const others = load.filter((file) => !cases.some(({ map }) => map === file));
  const starting = startJava({ release: fhirVersion, load: others, packages });
  const handles = new Map<string, number>();
  const ready = starting.then(async (java): Promise<Java> => {
    for (const { map } of cases) if (!handles.has(map)) handles.set(map, await java.prepare(map));
    return java;
  });
  const prepared = (index: number): [map: number, input: Buffer] => {
    const { map = '', input = '' } = cases[index] ?? {};
    return [handles.get(map) ?? NaN, readFileSync(input)];
  };
  return {
    ready,
    run: async (index) => (await ready).transform(...prepared(index), 'json'),
    async time(indexes, passes) {
      const inputs = new Map<number, Buffer[]>();
      for (const [map, input] of indexes.map(prepared)) inputs.set(map, [...(inputs.get(map) ?? []), input]);
      let nanoseconds = 0;
      for (const [map, ofMap] of inputs) nanoseconds += await (await ready).time(map, ofMap, 'json', passes);
      return nanoseconds / 1e6;
    },
    stop: () =>
      starting.then(
        (java) => java.close(),
        () => undefined,
      ),
  };
}

export const hl7Java: Peer = {
  name: 'HL7 Java',
  warmUp: 10_000,
  install: async () => ({ version: installJava().version, start }),
};
