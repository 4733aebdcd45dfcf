import type { Frame } from '../engine/run.js';
import type { Variable } from '../engine/scope.js';
import type { Site } from '../engine/site.js';
import type { Tracer } from '../engine/tracer.js';
import type { Issue } from '../model/issue.js';
import { forEachChild, rootOf, type Node } from '../model/node.js';
import { pathFinder, pathOf } from '../model/path.js';
import type { DebugLog } from './debug.js';

/** Where a node of the output came from. */
export interface Origin {
  readonly site: Site;
  /** The nodes that its value was copied or made from. They may be of the input, the output or neither. */
  readonly from: readonly Node[];
  /** The source item for which the rule fired. */
  readonly item: Node | undefined;
}

const mostOrigins = 20;

/** Follows a run: what it read, and which rule wrote each node. */
export class Recorder implements Tracer {
  readonly origins = new Map<Node, Origin>();
  readonly issues: Issue[] = [];
  /** The entry group, which answers for the roots of the output. */
  entrySite: Site | undefined = undefined;
  private readonly readNodes = new Set<Node>();
  private readonly readWhole = new Set<Node>();
  private readonly knownPath = pathFinder();
  private recent: Node[] = [];

  constructor(private readonly log: DebugLog | undefined) {}

  enter(frame: Frame, variables: readonly Variable[], nesting: number): void {
    this.entrySite ??= frame.site;
    this.log?.enter(frame, variables, nesting);
  }

  target(): void {
    this.recent = [];
  }

  read(node: Node, whole: boolean): void {
    const used = holderOfText(node);
    this.readNodes.add(used);
    if (whole && !used.type.primitive) this.readWhole.add(used);
    if (this.recent.length < mostOrigins && !this.recent.includes(used)) this.recent.push(used);
  }

  wrote(frame: Frame, node: Node, from?: Node): void {
    const source = from && holderOfText(from);
    if (source) this.readNodes.add(source);
    const run = frame.session;
    const earlier = source && this.origins.get(source)?.from;
    const copied = source && run.isInput(source) ? [source] : undefined;
    this.origins.set(node, {
      site: frame.site,
      from: copied ?? (earlier?.length ? earlier : [...this.recent]),
      item: run.item,
    });
  }

  originOf(node: Node): Node | undefined {
    const origin = this.origins.get(node);
    return origin?.from[0] ?? origin?.item;
  }

  /** The rule that wrote the element at a path of a target. */
  siteAt(target: Node, path: string | undefined): Site | undefined {
    const findPath = pathFinder();
    for (const [node, { site }] of this.origins) if (rootOf(node) === target && findPath(node) === path) return site;
    return undefined;
  }

  issue(issue: Issue): void {
    this.issues.push(issue);
    this.log?.issue(issue);
  }

  pathOf(node: Node): string {
    return this.origins.has(node) ? pathOf(node) : this.knownPath(node);
  }

  /** The values of a source that nothing read or copied. */
  unread(source: Node): Node[] {
    const values: Node[] = [];
    const visit = (node: Node): void => {
      if (this.readWhole.has(node)) return;
      // An id that `reference()` gave to a resource of the input was not in the input.
      if (node.value !== undefined && !this.readNodes.has(node) && !this.origins.has(node)) values.push(node);
      forEachChild(node, visit);
    };
    visit(source);
    return values;
  }
}

/** `p.value` on a primitive gives a node of its own, which stands for the primitive. */
function holderOfText(node: Node): Node {
  const { parent } = node;
  const isText = parent?.type.primitive && node.type.primitive && !parent.children?.includes(node);
  return isText ? holderOfText(parent) : node;
}
