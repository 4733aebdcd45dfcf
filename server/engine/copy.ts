import { coreTypes } from '../model/core-types.js';
import { failure } from '../model/issue.js';
import { addChild, childNamed, forEachChild, isUntyped, itemsOf, Node, setChild, setChildren } from '../model/node.js';
import { didYouMean } from '../model/suggestion.js';
import { openType, type Element, type Type } from '../model/type.js';
import { hasContent } from './prune.js';
import { quoted, storableText } from './primitive-text.js';
import type { Run } from './run.js';
import { typeFor } from './type-choice.js';

/** Counts a node of the output, and tells a tracer where it came from. */
export function made(node: Node, run: Run, from?: Node): Node {
  if (++run.written > run.limits.maxOutputItems) run.checkLimits();
  if (run.tracer && run.frame) run.tracer.wrote(run.frame, node, from);
  return node;
}

/** A deep copy of the same type. */
export function copyOf(source: Node, run: Run): Node {
  const { children, type } = source;
  const untyped = isUntyped(type);
  const copy = made(
    new Node(untyped ? openType(type.release, type.kind === 'list' ? 'list' : 'open') : type, source.value),
    run,
    source,
  );
  if (untyped) {
    for (const { name } of type.elements) copy.type.openElement(name);
    // An empty object that was copied is data, and stays; one that a rule made has no children at all, and is removed.
    copy.children = [];
  }
  for (let index = 0; children && index < children.length; index++) {
    const slot = children[index];
    if (slot instanceof Node) setChild(copy, index, copyOf(slot, run));
    else if (slot)
      setChildren(
        copy,
        index,
        slot.map((item) => copyOf(item, run)),
      );
  }
  return copy;
}

/** For a tracer, a result of FHIRPath becomes a node of its own, which remembers what the expression read. */
export function withOrigin(result: Node, run: Run): Node {
  return run.tracer && result.type.facts.system ? copyOf(result, run) : result;
}

/** A deep copy as a value of a type, with a primitive's extensions. Nothing, with a warning, if it has no text to give. */
export function copyAs(source: Node, type: Type, run: Run): Node | undefined {
  if (source.type === type) return copyOf(source, run);
  if (type.primitive && !source.type.primitive) {
    const text = textAs(source, type, run);
    return text === undefined ? undefined : made(new Node(type, text), run, source);
  }
  const wrapper = wrapperOf(source.type, type);
  if (wrapper) {
    const outer = made(new Node(type), run, source);
    const inner = copyAs(source, typeFor(wrapper, source, run), run);
    if (inner) addChild(outer, wrapper.index, inner);
    return outer;
  }
  const half = source.type.name === 'CodeableReference' ? wrapperOf(type, source.type) : undefined;
  if (half) return copyHalf(source, half, type, run);
  const textElement = source.type.primitive && !type.primitive ? textElementOf(type) : undefined;
  if (source.type.primitive && !type.primitive && !textElement) return warnOfMisfit(source, type, run);
  const copy = made(new Node(type, type.primitive && textAs(source, type, run)), run, source);
  if (textElement) {
    const textType = typeFor(textElement, source, run);
    setChild(copy, textElement.index, made(new Node(textType, textAs(source, textType, run)), run, source));
  }
  copyChildren(source, copy, run);
  return copy;
}

/** The text of a value as a primitive of a type stores it. A complex value gives that of its `value` child. */
export function textAs(source: Node, type: Type, run: Run): string | undefined {
  const { primitive } = source.type;
  if (primitive === type.primitive) return source.value;
  const holder = primitive ? source : childNamed(source, 'value');
  const text = holder?.value;
  if (!holder || text === undefined) {
    if (!primitive) warnOfNoText(source, run);
    return undefined;
  }
  run.tracer?.read(holder, false);
  if (!primitive) warnOfLostSiblings(holder, source, run);
  const stored = storableText(text, type);
  if (stored === undefined) throw failure('failed', `${quoted(text)} cannot be stored as ${type.name}.`);
  return stored;
}

/** A logical model's TS or BL stands for its `value`, but a Quantity without its unit is another thing. */
function warnOfLostSiblings(taken: Node, source: Node, run: Run): void {
  if (source.type.kind === 'logical') return;
  if (source.children?.some((slot) => itemsOf(slot).some((child) => child !== taken && hasContent(child)))) {
    run.warn(`Text is needed here, so only the "value" of this ${source.type.name} was taken.`, source);
  }
}

export function warnOfNoText(source: Node, run: Run): void {
  if (source.type.primitive) warnOfLostExtensions(source, run);
  else if (hasContent(source)) {
    run.warn(
      `Text is needed here, but this ${source.type.name} has no element "value", so its content was left out.`,
      source,
    );
  }
}

export function warnOfLostExtensions(source: Node, run: Run): void {
  if (source.children?.some((slot) => itemsOf(slot).some(hasContent))) {
    run.warn('Only the text of this value was taken: its id and extensions were left out.', source);
  }
}

/** The elements in which a complex value holds a bare text: `Reference.reference`, and CDA's value or content. */
export function textElementOf(type: Type): Element | undefined {
  if (type.name === 'Reference') return type.element('reference');
  if (type.kind !== 'logical') return undefined;
  const holders = [type.elements.find(({ facts }) => facts.representation?.includes('xmlText')), type.element('value')];
  return holders.find((element) => element?.types.some(({ primitive }) => primitive));
}

/**
 * The element in which a CodeableConcept holds a Coding, or a CodeableReference either of its halves. Maps assign these
 * to the whole, for which other engines write what is not FHIR.
 */
export function wrapperOf(value: Type, type: Type): Element | undefined {
  if (type.name !== 'CodeableConcept' && type.name !== 'CodeableReference') return undefined;
  return type.elements.find(
    ({ types }) => !value.primitive && value.name !== 'Extension' && types[0]?.name === value.name,
  );
}

/** The concept or the reference of a CodeableReference, in a place that takes only that. */
function copyHalf(source: Node, half: Element, type: Type, run: Run): Node | undefined {
  forEachChild(source, (child, from) => {
    if (from !== half)
      run.warn(`A ${type.name} has no place for the ${from.name} of a CodeableReference, so it was left out.`, child);
  });
  const inner = childNamed(source, half.name);
  return inner && copyAs(inner, type, run);
}

/** Other engines drop such a value and go on, and published maps count on going on. */
export function warnOfMisfit(source: Node, type: Type, run: Run): undefined {
  run.warn(
    `A ${source.type.name} does not fit where a ${type.path} is needed, so it was left out. Write it to one of its elements.`,
  );
}

/** Matches children by name. What the target has no place for is reported. */
export function copyChildren(source: Node, target: Node, run: Run): void {
  forEachChild(source, (child, from) => {
    const { type } = target;
    if (type.kind === 'open')
      return void addChild(target, type.openElement(from.nameFor(child.type)).index, copyOf(child, run));
    const member = type.choice(from.name);
    const element = type.element(from.name) ?? member?.element;
    if (!element) {
      if (from.name === 'resourceType' && child.value === type.name) return;
      const hint = didYouMean(
        from.name,
        type.elements.map(({ name }) => name),
      );
      return run.warn(`${type.path} has no element "${from.name}", so it was left out of the copy.${hint}`, child);
    }
    if (!element.repeats && target.children?.[element.index]) {
      return run.warn(
        `${type.path}.${element.name} holds one value, so a further one was left out of the copy.`,
        child,
      );
    }
    const copy = copyAs(child, member?.type ?? typeFor(element, child, run), run);
    if (copy) addChild(target, element.index, copy);
  });
}

/** A value for untyped JSON, where FHIRPath's own types have no place. */
export function copyUntyped(source: Node, run: Run): Node | undefined {
  const { type } = source;
  return type.facts.system ? copyAs(source, coreTypes(type.release).get(type.name), run) : copyOf(source, run);
}
