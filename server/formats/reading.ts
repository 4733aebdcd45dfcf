import { coreTypes } from '../model/core-types.js';
import { failure, type Issue, type SmelterError, type Span } from '../model/issue.js';
import { addChild, Node, slotOf } from '../model/node.js';
import { childPath, rootPath } from '../model/path.js';
import { didYouMean } from '../model/suggestion.js';
import type { Element, Type } from '../model/type.js';
import type { Types } from '../model/types.js';
import type { SourceText } from './source-text.js';

export interface ReadOptions {
  readonly types: Types;
  /** Absent: found from `resourceType` or the root tag. Abstract: any subtype of that type's release. */
  readonly type?: Type | 'untyped';
  readonly maxDepth?: number;
  /**
   * Gets a warning with the code `structure` for content that was skipped, and information with the code `value` for
   * an improper form that was read without loss.
   */
  onIssue(issue: Issue): void;
  /** Gets each typed node with its stretch of the decoded text. An attribute's is that of its element. */
  readonly onNode?: (node: Node, span: Span) => void;
}

/** How to write an element that was found under its own name, and still not recognised. */
function formAdvice(element: Element | undefined): string | undefined {
  if (element?.facts.representation?.includes('xmlAttr')) return ' In XML, it is an attribute.';
  if (!element?.choice) return undefined;
  const { name } = element.members.find(({ type }) => type.name === 'string') ?? element.members[0] ?? element;
  return name === element.name ? undefined : ` Add the type to its name, as in "${name}".`;
}

/** What the readers of all formats share: choosing types, and saying what was skipped or bent. */
export class Reading {
  constructor(
    readonly source: SourceText,
    readonly options: ReadOptions,
  ) {}

  /** Reads a root or a nested resource. `read` makes its node, and starts afresh each time that it is called. */
  readInstance(type: Type, _start: number, read: (type: Type) => Node): Node {
    return read(type);
  }

  /** Reads a nested resource into its place. While it is read it stands there already, so that it has a path. */
  addInstance(owner: Node, element: Element, type: Type, start: number, fill: (node: Node) => void): Node {
    const node = this.readInstance(type, start, (shape) => {
      const attempt = addChild(owner, element.index, new Node(shape));
      fill(attempt);
      const slot = slotOf(owner, element);
      if (Array.isArray(slot)) slot.pop();
      else if (owner.children) owner.children[element.index] = undefined;
      return attempt;
    });
    return addChild(owner, element.index, node);
  }

  /** The concrete type that `resourceType` or a tag names. */
  findInstanceType(name: string, near: Type | undefined): Type | undefined {
    const { types } = this.options;
    const core = (near ? coreTypes(near.release) : types.core).find(name);
    if (core?.kind === 'resource') return core.facts.abstract ? undefined : core;
    const model = types.named(name, near) ?? types.models().find(({ facts }) => facts.xmlName === name);
    return model?.kind === 'logical' ? model : undefined;
  }

  /** The type to read the root as, from the one expected and the name that the document gives itself. */
  rootType(expected: Type | undefined, name: string | undefined, start: number): Type {
    const isOpen = !expected || (expected.facts.abstract === true && expected.kind !== 'logical');
    if (name === undefined) {
      if (isOpen) throw this.refuse('The content has no "resourceType", so its type is not known.', start);
      if (expected.kind === 'resource') {
        this.bent(`"resourceType" is missing. The content was read as ${expected.name}.`, expected.name, start);
      }
      return expected;
    }
    if (!isOpen && (expected.isNamed(name) || expected.facts.xmlName === name)) return expected;
    const named = this.findInstanceType(name, expected);
    if (named && (!expected || named.isA(expected.url) || expected.name === 'Resource')) return named;
    if (!named && isOpen) throw this.refuse(this.unknownType(name, expected), start);
    const message = `The content is of type ${name}, but ${expected?.name} is expected.`;
    const location = this.source.locate(start);
    if (!expected || isOpen || expected.kind === 'resource') {
      throw failure('failed', message, { code: 'invalid', location });
    }
    this.options.onIssue({ severity: 'warning', code: 'invalid', message, location, path: expected.name });
    return expected;
  }

  /** The type of an item that names its own, by `resourceType`, a tag or `xsi:type`. */
  itemType({ types }: Pick<Element, 'types'>, name: string): Type | undefined {
    const [declared] = types;
    if (declared?.kind === 'resource') return this.findInstanceType(name, declared);
    const listed = types.find((type) => type.isNamed(name));
    if (listed) return listed;
    const other = this.options.types.named(name, declared);
    return other?.kind === declared?.kind ? other : undefined;
  }

  /** The type of an item that could name its own, and does not. */
  defaultType({ types, facts }: Element): Type | undefined {
    if (facts.defaultType !== undefined) return this.itemType({ types }, facts.defaultType);
    const [only, other] = types.filter((type) => !type.primitive);
    return other || (only?.kind === 'resource' && only.facts.abstract) ? undefined : only;
  }

  place(node: Node, start: number, end: number): Node {
    this.options.onNode?.(node, { start, end });
    return node;
  }

  unknownType(name: string, near: Type | undefined): string {
    const core = near ? coreTypes(near.release) : this.options.types.core;
    const resources = [...core.names].filter((one) => core.find(one)?.kind === 'resource');
    return `"${name}" is neither a resource type of FHIR ${core.release} nor a loaded logical model.${didYouMean(name, resources)}`;
  }

  unknownElement(owner: Node, name: string, start: number): void {
    const { type } = owner;
    const meant = type.element(name);
    const [missing] = meant?.missingTypes ?? [];
    const names = type.elements.flatMap((element) => element.members.map((member) => member.name));
    const message = missing
      ? `"${name}" was skipped, because the definition of its type, ${missing}, is not loaded.`
      : `${type.path} has no element "${name}", so it was skipped.${formAdvice(meant) ?? didYouMean(name, names)}`;
    this.skipped(message, `${this.pathOf(owner)}.${name}`, start, start + name.length + 2);
  }

  surplus(owner: Node, element: Element, start: number): void {
    const message = `"${element.name}" takes one value, but has several. All were read.`;
    this.bent(message, `${this.pathOf(owner)}.${element.name}`, start);
  }

  gap(start: number): void {
    const message = 'This null was skipped, so the later items of its array have moved up.';
    this.skipped(message, undefined, start, start + 'null'.length);
  }

  skipped(message: string, path: string | undefined, start: number, end?: number): void {
    this.options.onIssue({
      severity: 'warning',
      code: 'structure',
      message,
      path,
      location: this.source.locate(start, end),
    });
  }

  bent(message: string, path: string, start: number, end?: number): void {
    this.options.onIssue({
      severity: 'information',
      code: 'value',
      message,
      path,
      location: this.source.locate(start, end),
    });
  }

  refuse(message: string, start: number): SmelterError {
    return failure('unreadable', message, { location: this.source.locate(start) });
  }

  /** The path of a node that is being read. Such a node is the last of its list, which spares a search. */
  pathOf(node: Node): string {
    const { parent } = node;
    if (!parent) return rootPath(node);
    const parentPath = this.pathOf(parent);
    for (const element of parent.type.elements) {
      const slot = parent.children?.[element.index];
      if (slot === node) return childPath(parentPath, node, element, 0);
      if (Array.isArray(slot) && slot.at(-1) === node) return childPath(parentPath, node, element, slot.length - 1);
    }
    return parentPath;
  }
}
