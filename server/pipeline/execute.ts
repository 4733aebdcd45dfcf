import type { Program } from '../engine/program.js';
import type { Run } from '../engine/run.js';
import type { Content } from '../formats/content.js';
import { readTree } from '../formats/read.js';
import { counted } from '../model/counted.js';
import { failure, type Issue } from '../model/issue.js';
import { childrenNamed, Node, setChildren } from '../model/node.js';
import { openType } from '../model/type.js';

export interface Execution {
  /** The format of the first source. */
  readonly format: 'json' | 'xml';
  readonly sources: readonly Node[];
  /** One for each target input. From an array of records, each is an array. */
  readonly targets: readonly Node[];
}

/** Reads the sources as the entry group's types, and runs the map on them. */
export function execute(program: Program, contents: readonly Content[], run: Run, maxDepth: number): Execution {
  const inputs = program.sources;
  if (contents.length !== inputs.length) {
    const { group, map } = program.entry;
    const wanted = `${counted(inputs.length, 'source')} (${inputs.map(({ name }) => name).join(', ')})`;
    throw failure(
      'failed',
      `The group ${group.name} of ${map.label} takes ${wanted}, but was given ${contents.length}.`,
    );
  }
  const { types } = program.linker;
  const onIssue = (issue: Issue): void => {
    if (issue.severity !== 'information') run.add(issue);
  };
  const documents = contents.map((content, index) =>
    readTree(content, { types, type: inputs[index]?.type, maxDepth, onIssue }),
  );
  const sources = documents.map(({ root }) => root);
  const targets = sources.some(isArray) ? runRecords(program, sources, run) : program.run(sources, run);
  return { format: documents[0]?.format ?? 'json', sources, targets };
}

function isArray(source: Node): boolean {
  return source.type.kind === 'list';
}

/** An array is one run for each record, with the same other sources each time. */
function runRecords(program: Program, sources: readonly Node[], run: Run): Node[] {
  const [array, another] = sources.filter(isArray);
  if (!array || another) {
    throw failure(
      'failed',
      'Only one source may be an array, since each of its records is one run. Wrap the others in an object.',
    );
  }
  const results = childrenNamed(array, 'item').map((record) =>
    program.run(
      sources.map((source) => (source === array ? record : source)),
      run,
    ),
  );
  return program.targets.map((_, index) => {
    const list = new Node(openType(array.type.release, 'list'));
    setChildren(
      list,
      0,
      results.flatMap((targets) => targets[index] ?? []),
    );
    return list;
  });
}
