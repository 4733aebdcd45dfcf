import { coreTypes } from '../model/core-types.js';
import { SmelterError, type Issue } from '../model/issue.js';
import type { Node } from '../model/node.js';
import { releases, type Release } from '../model/release.js';
import type { Type } from '../model/type.js';

import { Types } from '../model/types.js';
import { mixedMapType } from './mixed-map-type.js';
import { Reading } from './reading.js';
import type { SourceText } from './source-text.js';

interface Attempt {
  readonly node: Node;
  readonly issues: Issue[];
}

/** Reads each resource, nested ones too, in the first release's shape that fits, and refuses one that none fits. */
export class AnyShapeReading extends Reading {
  /** What was bent in the shapes that were chosen. */
  issues: Issue[] = [];
  /** By place in the text. Without it, each shape tried for a resource would try all shapes of those inside. */
  private readonly chosen = new Map<number, Attempt>();
  private readonly order: readonly Release[];

  constructor(source: SourceText, release: Release) {
    super(source, { types: new Types(release), onIssue: (issue) => this.issues.push(issue) });
    this.order = [...new Set([release, ...releases.toReversed()])];
  }

  override findInstanceType(name: string): Type | undefined {
    const [first] = this.shapesOf(name);
    return first;
  }

  override readInstance(type: Type, start: number, read: (type: Type) => Node): Node {
    const outer = this.issues;
    const attempt = this.chosen.get(start) ?? this.choose(type.name, read);
    this.chosen.set(start, attempt);
    for (const issue of attempt.issues) outer.push(issue);
    this.issues = outer;
    return attempt.node;
  }

  private choose(name: string, read: (type: Type) => Node): Attempt {
    const attempts: Attempt[] = [];
    for (const shape of this.shapesOf(name)) {
      const issues: Issue[] = (this.issues = []);
      const attempt = { node: read(shape), issues };
      if (!issues.length) return attempt;
      attempts.push(attempt);
    }
    const skips = ({ issues }: Attempt): Issue[] => issues.filter(({ code }) => code === 'structure');
    const best = attempts.reduce((one, other) =>
      (skips(other).length - skips(one).length || other.issues.length - one.issues.length) < 0 ? other : one,
    );
    if (!skips(best).length) return best;
    throw new SmelterError('unreadable', skips(best).slice(0, 20).map(asRefusal));
  }

  private *shapesOf(name: string): Generator<Type> {
    for (const release of this.order) {
      const type = coreTypes(release).find(name);
      if (type?.kind === 'resource' && !type.facts.abstract) yield type;
    }
    if (name === 'StructureMap') yield mixedMapType(this.options.types.core.get(name));
  }
}

function asRefusal(issue: Issue): Issue {
  return { ...issue, severity: 'error', message: issue.message.replace(/, so (it|this value) was skipped/, '') };
}
