import { coreTypes } from '../../model/core-types.js';
import { Node } from '../../model/node.js';
import type { Release } from '../../model/release.js';
import { Type, type PrimitiveKind } from '../../model/type.js';

export type SystemKind = PrimitiveKind | 'Quantity';

/** Makes the values that FHIRPath computes. Their types are laid out as FHIR's, so they can be written as they are. */
export class SystemValues {
  private readonly types: Partial<Record<SystemKind, Type>> = {};
  private readonly smallIntegers: Node[] = [];
  private readonly yes: Node;
  private readonly no: Node;

  constructor(readonly release: Release) {
    for (let value = 0; value < 64; value++) this.smallIntegers.push(this.of('integer', String(value)));
    this.yes = this.of('boolean', 'true');
    this.no = this.of('boolean', 'false');
  }

  type(kind: SystemKind): Type {
    return (this.types[kind] ??= systemType(kind, this.release));
  }

  of(kind: PrimitiveKind, text: string): Node {
    return new Node(this.type(kind), text);
  }

  boolean(value: boolean | undefined): Node | undefined {
    if (value === undefined) return undefined;
    return value ? this.yes : this.no;
  }

  string(value: string | undefined): Node | undefined {
    return value === undefined ? undefined : this.of('string', value);
  }

  integer(value: number | undefined): Node | undefined {
    return value === undefined ? undefined : (this.smallIntegers[value] ?? this.of('integer', String(value)));
  }
}

function systemType(kind: SystemKind, release: Release): Type {
  const model = kind === 'long' ? coreTypes('5.0').get('integer64') : coreTypes(release).get(kind);
  return new Type({ ...model.facts, release, system: true }, model.base, () => [...model.elements]);
}

const byRelease: Partial<Record<Release, SystemValues>> = {};

export function systemValues(release: Release): SystemValues {
  return (byRelease[release] ??= new SystemValues(release));
}
