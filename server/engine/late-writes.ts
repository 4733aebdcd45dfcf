import { forEachChild, type Node } from '../model/node.js';
import type { Run } from './run.js';
import type { Site } from './site.js';

/** The last time that a value was copied. */
interface Snapshot {
  readonly values: number;
  readonly site: Site;
  readonly item: Node | undefined;
}

const snapshotsKey = Symbol('snapshots');

/** After `create('Basic') as b, e.resource = b`, what is written to `b` reaches nothing. This sees that it is reported. */
export function watchForLateWrites(copied: Node, run: Run): void {
  if (run.isInput(copied) || run.targets.includes(copied)) return;
  const snapshots = (run.memo.get(snapshotsKey) as Map<Node, Snapshot> | undefined) ?? new Map<Node, Snapshot>();
  run.memo.set(snapshotsKey, snapshots.set(copied, { values: countValues(copied), site: run.site, item: run.item }));
  run.atEnd(warnOfLateWrites);
}

function warnOfLateWrites(run: Run): void {
  for (const [node, { values, site, item }] of run.memo.get(snapshotsKey) as Map<Node, Snapshot>) {
    if (countValues(node) <= values) continue;
    const { path } = node.type;
    const message = `What was written to this ${path} after it was copied here was left out. Create it in place, with = create('${path}') as a variable.`;
    run.warn(message, item, site);
  }
}

function countValues(node: Node): number {
  let count = node.value ? 1 : 0;
  forEachChild(node, (child) => (count += countValues(child)));
  return count;
}
