import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Job } from '../../workloads/workload.js';
import type { Reply, Request } from '../line-session.js';

export type Transform = (input: Buffer) => Uint8Array;

/** Loads a job's definitions, and gives the function that prepares the map in a file. */
type Prepare = (job: Job) => Promise<(map: string) => Transform>;

/** Answers the benchmark's requests for an engine that runs on Node.js. */
export async function answer(prepare: Prepare): Promise<void> {
  let cases: (() => Uint8Array)[] = [];

  async function perform(request: Request): Promise<number | undefined> {
    switch (request.op) {
      case 'prepare': {
        const compile = await prepare(request.job);
        const transforms = new Map<string, Transform>();
        cases = request.job.cases.map(({ map, input }) => {
          const transform = transforms.get(map) ?? compile(map);
          const bytes = readFileSync(input);
          transforms.set(map, transform);
          return () => transform(bytes);
        });
        return undefined;
      }
      case 'run':
        return void writeFileSync(request.output, cases[request.index]?.() ?? '');
      case 'time': {
        const start = performance.now();
        for (let pass = 0; pass < request.passes; pass++) for (const index of request.indexes) cases[index]?.();
        return performance.now() - start;
      }
      case 'peak':
        return process.resourceUsage().maxRSS * 1024;
    }
  }

  for await (const line of createInterface({ input: process.stdin })) {
    const reply: Reply = await perform(JSON.parse(line) as Request).then(
      (value) => ({ value }),
      (error: Error) => ({ error: error.message }),
    );
    console.log(JSON.stringify(reply));
  }
}
