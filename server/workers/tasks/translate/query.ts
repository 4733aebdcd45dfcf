import { failure } from '../../../model/issue.js';
import { objectOf, objectsOf, textOf, type JsonObject, type JsonValue } from '../../../model/json.js';
import { valueOf, type Arguments } from '../../request/arguments.js';

export interface Coding {
  readonly system?: string;
  readonly version?: string;
  readonly code: string;
  readonly display?: string;
}

/** A call of `$translate`, whichever release's names it uses. */
export interface TranslateQuery {
  readonly codings: readonly Coding[];
  /** The codings are looked for among the map's targets. */
  readonly reverse: boolean;
  /** The system that the answers must be of. */
  readonly otherSystem?: string;
  /** The value sets of the map's own source and target, in either direction. */
  readonly sourceScope?: string;
  readonly targetScope?: string;
  /** The codes or values that the caller has for each attribute that a mapping may depend on. */
  readonly dependencies: ReadonlyMap<string, readonly string[]>;
}

function codingsIn(value: JsonValue | undefined): Coding[] {
  const { system, version, code, coding } = objectOf(value) ?? {};
  if (typeof code === 'string') return [{ system: textOf(system), version: textOf(version), code }];
  return objectsOf(coding).flatMap(codingsIn);
}

/** The codes of a Coding or CodeableConcept, or a primitive value as text. */
export function codesIn(value: JsonValue | undefined): string[] {
  if (value === undefined || Array.isArray(value)) return [];
  return objectOf(value) ? codingsIn(value).map(({ code }) => code) : [String(value)];
}

function codingsNamed(given: Arguments, names: readonly string[]): Coding[] {
  const tokens = names.flatMap((name) => given.query.getAll(name)).map((token) => token.split('|'));
  return [
    ...tokens.map(([first = '', second]) => (second ? { system: first || undefined, code: second } : { code: first })),
    ...given.named(...names).flatMap((parameter) => codingsIn(valueOf(parameter))),
  ];
}

function partValue({ part }: JsonObject, ...names: readonly string[]): JsonValue | undefined {
  return valueOf(objectsOf(part).find(({ name }) => names.includes(textOf(name) ?? '')) ?? {});
}

export function translateQuery(given: Arguments): TranslateQuery {
  const system = given.text('system', 'sourceSystem');
  const targetSystem = given.text('targetsystem', 'targetSystem');
  const version = given.text('version', 'sourceVersion');
  const codingsOf = (codes: readonly string[], ofSystem: string | undefined, complex: readonly string[]): Coding[] => [
    ...codes.map((code) => ({ system: ofSystem, version, code })),
    ...codingsNamed(given, complex),
  ];
  const sourceNames = ['coding', 'sourceCoding', 'codeableConcept', 'sourceCodeableConcept'];
  const sources = codingsOf(given.texts('code', 'sourceCode'), system, sourceNames);
  const targetCodes = given.texts('targetCode');
  const targets = codingsOf(targetCodes, targetSystem ?? system, ['targetCoding', 'targetCodeableConcept']);
  if (sources.length > 0 === targets.length > 0) {
    throw failure('usage', 'Give one of "code" with "system", "coding" and "codeableConcept", or of their R5 names.');
  }
  const scopes = [given.text('source', 'sourceScope'), given.text('target', 'targetScope')];
  // R4's `reverse` also swaps the meanings of the other parameters, which R5's target names do not.
  const swapped = sources.length > 0 && given.flag('reverse');
  const [sourceScope, targetScope] = swapped ? scopes.reverse() : scopes;
  const dependencies = new Map(
    given
      .named('dependency')
      .map((one) => [
        textOf(partValue(one, 'element', 'attribute')) ?? '',
        codesIn(partValue(one, 'concept', 'value')),
      ]),
  );
  const rest = { sourceScope, targetScope, dependencies };
  if (sources.length > 0) return { codings: sources, reverse: swapped, otherSystem: targetSystem, ...rest };
  const isSystemTaken = targetCodes.length > 0 && targetSystem === undefined;
  return { codings: targets, reverse: true, otherSystem: isSystemTaken ? undefined : system, ...rest };
}
