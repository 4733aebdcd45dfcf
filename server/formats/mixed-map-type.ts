import { coreTypes } from '../model/core-types.js';
import { releases } from '../model/release.js';
import { Element, perType, Type } from '../model/type.js';

/** What the ballots before STU3 had and no release has, as an element's name and type by its owner's path. */
const ballotElements: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  StructureMap: { requirements: 'markdown' },
  'StructureMap.group.rule.source': { required: 'boolean', contextType: 'code' },
  UsageContext: { coding: 'Coding', text: 'string' },
};

/**
 * A StructureMap with the elements of all releases and ballots, from that of one release. Published maps mix them:
 * the HL7 engine writes R4 maps with R5's call parameters.
 */
export const mixedMapType = perType((own) => {
  const merged = new Map<Type, Type>();

  const mergeTypes = (first: Type, others: readonly Type[]): Type => {
    const known = merged.get(first);
    if (known) return known;
    const type = new Type(first.facts, first.base, () => {
      const elements = [...[first, ...others].flatMap((one) => one.elements), ...fromBallots(first)];
      const namesakes = new Map<string, [Element, ...Element[]]>();
      for (const element of elements) {
        const key = `${element.name} ${element.choice}`;
        namesakes.set(key, [...(namesakes.get(key) ?? []), element] as [Element, ...Element[]]);
      }
      return [...namesakes.values()].map(mergeElements);
    });
    merged.set(first, type);
    return type;
  };

  const mergeElements = ([first, ...others]: [Element, ...Element[]], index: number): Element =>
    new Element(
      index,
      { ...first.facts, min: Math.min(first.facts.min, ...others.map(({ facts }) => facts.min)) },
      () => {
        const types = [first, ...others].flatMap((element) => element.types);
        const distinct = types.filter(({ name }, at) => types.findIndex((one) => one.name === name) === at);
        if (first.choice) return { types: distinct, missing: [] };
        const widen = (type: Type): Type =>
          type.facts.inline || type.path in ballotElements ? mergeTypes(type, types) : type;
        return { types: types.slice(0, 1).map(widen), missing: [] };
      },
    );

  return mergeTypes(
    own,
    releases.map((release) => coreTypes(release).get(own.name)),
  );
});

function fromBallots({ path, release }: Type): Element[] {
  return Object.entries(ballotElements[path] ?? {}).map(([name, code]) => {
    const repeats = code === 'Coding';
    const facts = { name, min: 0, max: repeats ? Infinity : 1, repeats };
    return new Element(0, facts, () => ({ types: [coreTypes(release).get(code)], missing: [] }));
  });
}
