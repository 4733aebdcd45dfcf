import type { Catalog } from '../catalog/catalog.js';
import type { Content } from '../formats/content.js';
import { explainOverflow } from '../formats/depth.js';
import { stringifyJson } from '../formats/json-text.js';
import type { Format } from '../formats/syntax.js';
import { treeToJson, writeTreeText } from '../formats/write.js';
import { failure, SmelterError, type Issue } from '../model/issue.js';
import { isJsonObject, type JsonObject } from '../model/json.js';
import type { Node } from '../model/node.js';
import { fillFixedValues } from './fill.js';
import { profileChecklist } from './plan/checklist.js';
import { perRulebook, rulebookOf } from './plan/rulebook.js';
import { readInstance, type Instance } from './read-instance.js';
import { validateInstance } from './validate.js';

/** An instance in which anything may be left out. */
export type Draft<T> = T extends readonly (infer Item)[]
  ? readonly Draft<Item>[]
  : T extends object
    ? { readonly [Key in keyof T]?: Draft<T[Key]> }
    : T;

/** Instances of one profile, type or logical model, in their JSON form. All but `validate` throw on any error. */
export interface Model<T = JsonObject> {
  readonly url: string;
  /** Adds `resourceType` and the required elements that have fixed values. */
  create(draft: Draft<T>): T;
  /** From JSON or XML. */
  read(text: string | Uint8Array): T;
  /** Of an instance, or of JSON or XML text. */
  validate(instance: unknown): Issue[];
  write(instance: T, options?: { readonly format?: Format; readonly pretty?: boolean }): string;
}

const modelsOf = perRulebook(() => new Map<string, Model<unknown>>());

/** The same model until the catalog changes. `T` is the type that `smelter types` declares for the URL. */
export function modelOf<T = JsonObject>(url: string, catalog: Catalog): Model<T> {
  const models = modelsOf(rulebookOf(catalog, catalog.release));
  let model = models.get(url);
  if (!model) models.set(url, (model = createModel(url, catalog)));
  return model as Model<T>;
}

function jsonContent(instance: unknown): Content {
  try {
    return { data: stringifyJson((instance ?? null) as JsonObject), mediaType: 'application/json' };
  } catch (error) {
    throw explainOverflow(error);
  }
}

function createModel(url: string, catalog: Catalog): Model<unknown> {
  const { type } = profileChecklist(url, catalog);

  function open(input: unknown): Instance {
    if (typeof input === 'string' || input instanceof Uint8Array) return readInstance({ data: input }, catalog, type);
    const { root, issues } = readInstance(jsonContent(input), catalog, type);
    // The caller has never seen this text, so its lines would tell nothing.
    const unplaced = (issue: Issue): Issue => {
      const { severity, code, message, path } = issue;
      return { severity, code, message, path };
    };
    return { root, issues: issues.map(unplaced), locate: (findings) => findings.map(unplaced) };
  }

  const issuesOf = (instance: Instance): Issue[] => validateInstance(instance, catalog, { profiles: [url] });

  function valid(instance: Instance): Node {
    const errors = issuesOf(instance).filter(({ severity }) => severity === 'error');
    if (errors.length > 0) throw new SmelterError('failed', errors);
    return instance.root;
  }

  return {
    url,
    create(draft) {
      const isNamed = type.kind === 'resource' && isJsonObject(draft);
      const instance = open(isNamed ? { ...draft, resourceType: draft.resourceType ?? type.name } : draft);
      fillFixedValues(instance.root, profileChecklist(url, catalog));
      return treeToJson(valid(instance));
    },
    read: (text) => treeToJson(valid(open(text))),
    validate(instance) {
      try {
        return issuesOf(open(instance));
      } catch (error) {
        if (error instanceof SmelterError) return [...error.issues];
        throw error;
      }
    },
    write(instance, { format = 'json', pretty } = {}) {
      if (format !== 'json' && format !== 'xml') throw failure('usage', 'The option "format" must be "json" or "xml".');
      return writeTreeText(valid(open(instance)), { format, pretty });
    },
  };
}
