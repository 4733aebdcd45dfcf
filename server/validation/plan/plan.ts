import type { JsonValue } from '../../model/json.js';

export interface Invariant {
  readonly key: string;
  readonly severity: 'error' | 'warning';
  readonly human: string;
  readonly expression: string | undefined;
  /** Whether the FHIR specification itself states it, though a profile may have copied it. */
  readonly core: boolean;
}

export interface TypeRule {
  readonly code: string;
  readonly profiles: readonly string[];
  readonly targetProfiles: readonly string[];
}

export interface Discriminator {
  readonly type: string;
  readonly path: string;
}

export interface Slicing {
  readonly discriminators: readonly Discriminator[];
  readonly ordered: boolean;
  readonly rules: string;
}

/** A value in a definition, with the suffix of its key: `Quantity` for `patternQuantity`. */
export interface StatedValue {
  readonly type: string;
  readonly json: JsonValue;
}

/** A fixed value, which must be met exactly, or a pattern, which an item may add to. */
export interface RequiredValue extends StatedValue {
  readonly exact: boolean;
}

/** What one ElementDefinition asks of an item, with the definitions below it. It does not depend on any catalog. */
export interface Plan {
  /** The URL of the definition that it is part of. */
  readonly url: string;
  readonly path: string;
  readonly sliceName: string | undefined;
  readonly short: string | undefined;
  readonly min: number;
  readonly max: number;
  readonly isModifier: boolean;
  readonly types: readonly TypeRule[];
  readonly contentReference: string | undefined;
  readonly value: RequiredValue | undefined;
  readonly minValue: StatedValue | undefined;
  readonly maxValue: StatedValue | undefined;
  readonly maxLength: number | undefined;
  readonly regex: string | undefined;
  readonly mustHaveValue: boolean;
  readonly requiredValueSet: string | undefined;
  readonly invariants: readonly Invariant[];
  slicing: Slicing | undefined;
  readonly slices: Plan[];
  /** By name, without `[x]`. */
  readonly children: Map<string, Plan>;
}

/** A StructureDefinition, compiled. */
export interface Profile {
  readonly url: string;
  readonly name: string;
  readonly root: Plan;
  /** Of an extension: where it may stand, and what must hold there. */
  readonly contexts: readonly { readonly type: string; readonly expression: string }[];
  readonly contextInvariants: readonly string[];
}

/** Something that a check needs and cannot have. The reason is a clause: `the profile X is not loaded`. */
export interface Unknown {
  readonly unknown: string;
}

export function isUnknown(value: unknown): value is Unknown {
  return typeof value === 'object' && value !== null && 'unknown' in value;
}
