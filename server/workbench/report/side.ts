import type { Span } from '../../model/issue.js';
import type { GroupInput } from '../text/entry-group.js';
import { jsonOutline } from '../text/json-outline.js';
import { partAt, splitPath, type Outline } from '../text/outline.js';
import { syntaxOf } from '../text/recognise.js';
import { xmlOutline } from '../text/xml-outline.js';
import type { NamedText, Place } from '../work.js';

/** The sources of a run, or its result. */
export class Side {
  private readonly outlines = new Map<NamedText, Outline>();

  constructor(
    private readonly texts: readonly NamedText[],
    private readonly inputs: readonly GroupInput[],
  ) {}

  /** Where the value with this path stands. */
  locate(path: string | undefined): Place | undefined {
    if (path === undefined) return undefined;
    const { root, steps } = splitPath(path);
    const position = this.positionOf(root);
    // Several targets share one text, as Parameters.
    const isShared = this.inputs.length > this.texts.length;
    const text = this.texts[isShared ? 0 : position];
    if (!text || position < 0) return undefined;
    const part = this.outlineOf(text).find(isShared ? ['parameter', position, 'resource', ...steps] : steps);
    return part && { file: text.name, ...part.mark };
  }

  /** What someone means who points here: a value with its name, or else whatever opens the line. */
  pointedAt(file: string, offset: number): Span | undefined {
    const named = this.texts.find(({ name }) => name === file);
    if (!named) return undefined;
    const { root } = this.outlineOf(named);
    const lineStart = named.text.slice(0, offset).lastIndexOf('\n') + 1;
    const near = partAt(root, offset);
    const indent = named.text.slice(lineStart).search(/\S|$/);
    const part = near.extent.start >= lineStart ? near : partAt(root, lineStart + indent);
    return part === root ? undefined : part.extent;
  }

  /** Among several inputs, a path starts with the name of one, or with its type. */
  private positionOf(root: string): number {
    const { inputs } = this;
    if (inputs.length <= 1) return 0;
    const [only, other] = inputs.filter(({ name, type = '$' }) => name === root || type === root);
    return only && !other ? inputs.indexOf(only) : inputs.findIndex(({ name }) => name === root);
  }

  private outlineOf(named: NamedText): Outline {
    const { text } = named;
    const outline = this.outlines.get(named) ?? (syntaxOf(text) === 'xml' ? xmlOutline(text) : jsonOutline(text));
    this.outlines.set(named, outline);
    return outline;
  }
}
