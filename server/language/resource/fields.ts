import { failure, type SmelterError } from '../../model/issue.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../model/json.js';
import { didYouMean } from '../../model/suggestion.js';

/** Reads the elements of one object of a StructureMap, and refuses what it could only drop. */
export class Fields {
  private readonly asked: string[] = [];

  constructor(
    readonly json: JsonObject,
    readonly path: string,
  ) {}

  take(key: string): JsonValue | undefined {
    this.asked.push(key);
    return this.json[key] ?? undefined;
  }

  text(key: string): string | undefined {
    const value = this.take(key);
    if (value !== undefined && typeof value !== 'string') throw this.error(key, 'must be a string.');
    return value || undefined;
  }

  required(key: string): string {
    const value = this.text(key);
    if (value === undefined) throw this.error(key, 'is required.');
    return value;
  }

  code<T extends string>(key: string, codes: readonly T[]): T | undefined {
    const value = this.text(key);
    return value === undefined ? undefined : this.checkCode(key, value, codes);
  }

  checkCode<T extends string>(key: string, value: string, codes: readonly T[]): T {
    if (codes.includes(value as T)) return value as T;
    throw this.error(key, `is "${value}", but must be one of: ${codes.join(', ')}.`);
  }

  texts(key: string): string[] {
    const values = this.list(key);
    if (values.every((value) => typeof value === 'string')) return values;
    throw this.error(key, 'must be a list of strings.');
  }

  children(key: string): Fields[] {
    return this.list(key).map((value, index) => {
      if (!isJsonObject(value)) throw this.error(`${key}[${index}]`, 'must be an object.');
      return new Fields(value, `${this.path}.${key}[${index}]`);
    });
  }

  /** The elements that were not asked for. */
  rest(): JsonObject {
    const isLeft = (key: string): boolean => !this.asked.includes(key) && key !== 'fhir_comments';
    return Object.fromEntries(Object.entries(this.json).filter(([key, value]) => value !== undefined && isLeft(key)));
  }

  /** The id and extensions, and those of the `kept` elements that are present. Call it last. */
  extra(...kept: string[]): JsonObject | undefined {
    const rest = this.rest();
    const keys = Object.keys(rest);
    const unknown = keys.find((key) => !/^(?:_|(?:id|extension|modifierExtension)$)/.test(key) && !kept.includes(key));
    if (unknown !== undefined) {
      throw this.error(unknown, `is no element of a StructureMap in any release.${didYouMean(unknown, this.asked)}`);
    }
    return keys.length > 0 ? rest : undefined;
  }

  error(key: string, problem: string): SmelterError {
    const path = `${this.path}.${key}`;
    return failure('unreadable', `${path} ${problem}`, { path });
  }

  private list(key: string): JsonValue[] {
    const value = this.take(key) ?? [];
    return Array.isArray(value) ? value : [value];
  }
}
