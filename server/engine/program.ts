import type { Constant, Group, ParsedMap } from '../language/structure-map.js';
import { failure } from '../model/issue.js';
import { Node } from '../model/node.js';
import { openType } from '../model/type.js';
import { compileConstant, type Evaluator } from './compile/expression.js';
import { compileGroup, type CompiledGroup } from './compile/group.js';
import { entryGroup, entryInputs, isLoose, type EntryInput } from './entry-group.js';
import type { LinkedGroup } from './group-index.js';
import type { LinkedMap } from './linked-map.js';
import type { Linker } from './linker.js';
import { prune } from './prune.js';
import type { Run } from './run.js';

export interface ProgramOptions {
  readonly group?: string;
  readonly dialect?: 'fhircraft';
  /** Whether to compile in the calls of a run's tracer. */
  readonly traced?: boolean;
  conformsTo?(node: Node, url: string, warn: (message: string) => void): boolean;
}

/** A map compiled from one entry group. Each group that it reaches is compiled when it is first called. */
export class Program {
  readonly entry: LinkedGroup;
  readonly loose: boolean;
  readonly sources: readonly EntryInput[];
  readonly targets: readonly EntryInput[];
  private readonly inputs: readonly EntryInput[];
  private readonly groups = new Map<Group, CompiledGroup>();
  private readonly constants = new Map<Constant, Evaluator>();

  constructor(
    readonly linker: Linker,
    parsed: ParsedMap,
    readonly options: ProgramOptions,
  ) {
    const map = linker.link(parsed);
    this.entry = entryGroup(map, options.group);
    this.loose = isLoose(map, this.entry);
    this.inputs = entryInputs(this.entry);
    this.sources = this.inputs.filter(({ mode }) => mode === 'source');
    this.targets = this.inputs.filter(({ mode }) => mode === 'target');
    if (this.targets.length === 0) {
      throw failure(
        'failed',
        `The group ${this.entry.group.name} of ${map.label} has no target, so a run cannot start there.`,
      );
    }
  }

  group(linked: LinkedGroup): CompiledGroup {
    let compiled = this.groups.get(linked.group);
    if (!compiled) this.groups.set(linked.group, (compiled = compileGroup(linked, this)));
    return compiled;
  }

  /** Compiled on first use, since constants refer to each other. */
  constant(constant: Constant, map: LinkedMap): Evaluator {
    let evaluate = this.constants.get(constant);
    if (!evaluate) this.constants.set(constant, (evaluate = compileConstant(constant, map, this)));
    return evaluate;
  }

  /** Maps one node for each source input to one node for each target input. */
  run(sources: readonly Node[], run: Run): Node[] {
    const targets: Node[] = [];
    run.start(sources, targets);
    try {
      const group = this.group(this.entry);
      const slots = new Array<Node | undefined>(group.size);
      let next = 0;
      this.inputs.forEach(({ mode, type }, index) => {
        if (mode === 'source') slots[index] = sources[next++];
        else targets.push((slots[index] = new Node(type === 'untyped' ? openType(this.linker.types.release) : type)));
      });
      group.call(slots, run);
      run.finish();
      for (const target of targets) prune(target);
    } catch (error) {
      throw run.placed(error);
    }
    return targets;
  }
}
