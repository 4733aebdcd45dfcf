import type { DefinitionKind } from '../catalog/catalog.js';
import type { CatalogPlan, PackedEntry } from '../catalog/plan.js';
import type { LiveMap } from '../engine/run.js';
import type { ServedRelease } from '../model/release.js';
import type { StoredContent, VersionHead } from '../store/resources.js';

/** The base and the state of the store that a task sees. */
export interface View {
  readonly release: ServedRelease;
  readonly sequence: number;
}

export interface Changes {
  readonly urls: readonly { readonly kind: DefinitionKind; readonly url: string }[];
  /** Differs when the installed packages do. */
  readonly planKey: string;
}

/** What a worker thread asks the main thread about definitions, each the first time that it needs it. */
export interface DefinitionQuestions {
  /** What differs from another sequence number, which may be a later one. */
  changes(since: number | undefined): Changes;
  plan(): CatalogPlan & { readonly fetchHosts: readonly string[] };
  fetch(kind: DefinitionKind, url: string): PackedEntry[];
  versions(kind: DefinitionKind, url: string): VersionHead[];
  byId(kind: DefinitionKind, id: string): VersionHead | undefined;
  urls(kind: DefinitionKind): string[];
  modelUrls(): string[];
  content(sequence: number): StoredContent;
}

export interface Questions extends DefinitionQuestions {
  /** The patient that the task's caller has linked to an id of its own. */
  link: LiveMap['translate'];
}

/** The main thread's side. */
export type DefinitionAnswers = {
  readonly [Name in keyof DefinitionQuestions]: (
    view: View,
    ...rest: Parameters<DefinitionQuestions[Name]>
  ) => Promise<ReturnType<DefinitionQuestions[Name]>>;
};

/** The worker's side. It blocks until the answer is there, because a catalog is synchronous. */
export type Ask = <Name extends keyof Questions>(
  name: Name,
  ...rest: Parameters<Questions[Name]>
) => ReturnType<Questions[Name]>;

export interface Question {
  readonly ticket: number;
  readonly name: keyof Questions;
  readonly rest: readonly unknown[];
}
