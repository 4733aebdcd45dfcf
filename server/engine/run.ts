import type { Frame as ExpressionFrame, Session } from '../fhirpath/scope.js';
import { failure, SmelterError, type Issue } from '../model/issue.js';
import type { Node } from '../model/node.js';
import { pathOf } from '../model/path.js';
import { describeSite, placeFailure, type Site } from './site.js';
import type { Tracer } from './tracer.js';

/** The variables of one call of a group, each in the slot that the compiler gave it. */
export interface Frame extends ExpressionFrame {
  readonly session: Run;
  /** Where this call has got to. Failures and warnings take their place from it. */
  site: Site;
}

/** What is left of a part of a map once it is compiled. */
export type Step = (frame: Frame) => void;

export interface EngineLimits {
  /** How deep groups may call groups. */
  readonly maxRecursion: number;
  /** How many elements a run may write. */
  readonly maxOutputItems: number;
  /** In milliseconds. The run watches the clock between rules; a worker that is stuck inside one must be ended. */
  readonly maxRunTime: number;
}

/** A concept map that the host looks up code by code, because it differs by caller and may be huge. */
export interface LiveMap {
  readonly url: string;
  translate(code: string): { readonly system?: string; readonly code: string } | undefined;
}

const mostIssues = 1000;
const firingsBetweenChecks = 4096;

/** The state of one run of a map. */
export class Run implements Session {
  /** The innermost call. A failure leaves it in place. */
  frame: Frame | undefined = undefined;
  depth = 0;
  written = 0;
  fuel = firingsBetweenChecks;
  /** How many things were dropped, including those past the end of `issues`. */
  warningCount = 0;
  readonly issues: Issue[] = [];
  targets: readonly Node[] = [];
  private currentSources: readonly Node[] = [];
  private currentMemo: Map<unknown, unknown> | undefined = undefined;
  private closingSteps: Set<(run: Run) => void> | undefined = undefined;
  private readonly deadline: number;

  constructor(
    readonly limits: EngineLimits,
    readonly tracer: Tracer | undefined,
    readonly liveMap: LiveMap | undefined,
  ) {
    this.deadline = limits.maxRunTime === Infinity ? Infinity : Date.now() + limits.maxRunTime;
  }

  /** The records of one array share their limits and their issues, and nothing else. */
  start(sources: readonly Node[], targets: readonly Node[]): void {
    this.targets = targets;
    this.currentSources = sources;
    this.currentMemo = undefined;
    this.closingSteps = undefined;
  }

  /** Has a step run once, when the last rule is done. */
  atEnd(step: (run: Run) => void): void {
    (this.closingSteps ??= new Set()).add(step);
  }

  finish(): void {
    this.checkLimits();
    if (this.closingSteps) for (const step of this.closingSteps) step(this);
  }

  get root(): Node | undefined {
    return this.currentSources[0];
  }

  get memo(): Map<unknown, unknown> {
    return (this.currentMemo ??= new Map());
  }

  get site(): Site {
    if (!this.frame) throw new Error('The run has not started.');
    return this.frame.site;
  }

  /** The source item that is being mapped. */
  get item(): Node | undefined {
    return this.frame?.slots[this.frame.site.itemSlot];
  }

  isInput(node: Node): boolean {
    return this.currentSources.includes(node) || (node.parent !== undefined && this.isInput(node.parent));
  }

  /** Reports something that the run dropped: by default, of the current source item. */
  warn(message: string, about: Node | undefined = this.item, site = this.site): void {
    this.warningCount++;
    this.report('warning', message, about, site);
  }

  log(message: string): void {
    this.report('information', message, this.item, this.site);
  }

  trace(label: string, items: readonly Node[]): void {
    this.log(`${label}: ${showItems(items)}`);
  }

  /** Takes in an issue from outside the map, such as input that the model does not know. */
  add(issue: Issue): void {
    if (issue.severity !== 'information') this.warningCount++;
    this.note(issue);
  }

  /** Takes in an issue that is about nothing dropped. */
  note(issue: Issue): void {
    if (this.issues.length < mostIssues) this.issues.push(issue);
    this.tracer?.issue(issue);
  }

  checkLimits(): void {
    const { maxOutputItems, maxRunTime } = this.limits;
    this.fuel = firingsBetweenChecks;
    if (this.written > maxOutputItems) {
      throw failure('limit', `The run passed the limit on output size of ${maxOutputItems} elements.`);
    }
    if (this.deadline !== Infinity && Date.now() > this.deadline) {
      throw failure('limit', `The run passed the limit on run time of ${maxRunTime / 1000} s.`);
    }
  }

  /** The error that a run ends with, at the place where it stopped. */
  placed(error: unknown): unknown {
    const cause = error instanceof SmelterError ? error : (exhaustion(error) ?? error);
    return this.frame ? placeFailure(cause, this.site, this.item && pathOf(this.item)) : cause;
  }

  private report(severity: Issue['severity'], message: string, about: Node | undefined, site: Site): void {
    if (this.issues.length >= mostIssues && !this.tracer) return;
    const path = about && (this.tracer ? this.tracer.pathOf(about) : pathOf(about));
    const code = severity === 'information' ? 'informational' : 'processing';
    this.note({ severity, code, message, ...describeSite(site), path });
  }
}

export function showItems(items: readonly Node[]): string {
  return items.map((item) => item.value ?? item.type.name).join(', ');
}

/** JavaScript's own limits, which a map can reach before it reaches ours. */
function exhaustion(error: unknown): SmelterError | undefined {
  const message = (error as Error | undefined)?.message;
  if (message === 'Maximum call stack size exceeded') {
    return failure(
      'limit',
      'The run passed the limit on group recursion: its calls nest deeper than the stack allows.',
    );
  }
  if (message === 'Invalid string length' || message === 'Invalid array length') {
    return failure('limit', 'The run passed the limit on output size: one value grew too long.');
  }
  return undefined;
}
