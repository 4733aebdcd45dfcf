import { compileExpression } from '../fhirpath/compile.js';
import type { Frame, Scope } from '../fhirpath/scope.js';
import { parseExpression } from '../language/fhirpath/parse.js';
import { failure, SmelterError } from '../model/issue.js';
import { childrenNamed, type Node } from '../model/node.js';
import { isUnknown, type Unknown } from './plan/plan.js';
import { perRulebook, type Rulebook } from './plan/rulebook.js';
import type { Run } from './run.js';

type Compiled = (focus: Node | undefined, frame: Frame) => readonly Node[];

/** The resource that a node is in, or the root of a logical model. */
export function resourceOf(node: Node): Node {
  return node.type.kind === 'resource' || !node.parent ? node : resourceOf(node.parent);
}

function rootResourceOf(node: Node): Node {
  const resource = resourceOf(node);
  const { parent } = resource;
  return parent?.type.kind === 'resource' && childrenNamed(parent, 'contained').length > 0 ? parent : resource;
}

const variables: ReadonlyMap<string, (frame: Frame) => Node | undefined> = new Map([
  ['context', ({ slots: [focus] }: Frame) => focus],
  ['resource', ({ slots: [focus] }: Frame) => focus && resourceOf(focus)],
  ['rootResource', ({ slots: [focus] }: Frame) => focus && rootResourceOf(focus)],
  ['extension', ({ slots: [, extension] }: Frame) => extension],
]);

class Evaluator {
  private readonly compiled = new Map<string, Compiled | Unknown>();
  private readonly scope: Scope;
  /** For `conformsTo`, which is given no frame. */
  private run: Run | undefined = undefined;

  constructor({ catalog, release }: Rulebook) {
    const conformsTo = (node: Node, url: string): boolean => this.run !== undefined && fits(node, url, this.run);
    this.scope = { catalog, release, inMap: false, variable: (name) => variables.get(name), conformsTo };
  }

  evaluate(text: string, focus: Node, run: Run, extension: Node | undefined): readonly Node[] | Unknown {
    const compiled = this.compiled.get(text) ?? this.compile(text);
    if (typeof compiled !== 'function') return compiled;
    const outer = this.run;
    this.run = run;
    // A warning means that a reference or a value set was not at hand, and the result rests on that.
    let gap: Unknown | undefined;
    const warn = (message: string): void => void (gap ??= cannotEvaluate(message));
    try {
      const result = compiled(focus, { slots: [focus, extension], session: { ...run.session, warn } });
      return gap ?? result;
    } catch (error) {
      return unknownFrom(error);
    } finally {
      this.run = outer;
    }
  }

  private compile(text: string): Compiled | Unknown {
    let compiled: Compiled | Unknown;
    try {
      compiled = compileExpression(parseExpression(text), this.scope);
    } catch (error) {
      compiled = unknownFrom(error);
    }
    this.compiled.set(text, compiled);
    return compiled;
  }
}

function unknownFrom(error: unknown): Unknown {
  if (!(error instanceof SmelterError)) throw error;
  return cannotEvaluate(error.issues[0]?.message ?? '');
}

function cannotEvaluate(message: string): Unknown {
  return { unknown: `it cannot be evaluated (${message.replace(/\.$/, '')})` };
}

function fits(node: Node, url: string, run: Run): boolean {
  const profile = run.rules.profile(url);
  if (!isUnknown(profile) && !run.rules.isA(node.type, url)) return false;
  const faults = isUnknown(profile) ? profile : run.trial(node, profile.root);
  if (isUnknown(faults)) throw failure('failed', `conformsTo() cannot tell, since ${faults.unknown}.`);
  return faults.length === 0;
}

const evaluatorOf = perRulebook((rules) => new Evaluator(rules));

/** The result of an expression of a definition, which is compiled once. */
export function evaluate(text: string, focus: Node, run: Run, extension?: Node): readonly Node[] | Unknown {
  return evaluatorOf(run.rules).evaluate(text, focus, run, extension);
}
