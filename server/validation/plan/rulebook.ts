import type { Catalog, Entry } from '../../catalog/catalog.js';
import { createCatalog } from '../../catalog/create-catalog.js';
import { withSnapshot } from '../../catalog/snapshot/snapshot.js';
import { splitCanonical } from '../../catalog/version.js';
import { readCoreUrl } from '../../model/core-url.js';
import { SmelterError } from '../../model/issue.js';
import { releaseFacts, type Release } from '../../model/release.js';
import type { Type } from '../../model/type.js';
import { coreUrl } from '../../model/type-outline.js';
import { compileProfile } from './compile-profile.js';
import { isUnknown, type Plan, type Profile, type TypeRule, type Unknown } from './plan.js';

const rulebooks = new WeakMap<Catalog, { readonly revision: number; readonly byRelease: Map<Release, Rulebook> }>();

/** A definition that brings its own snapshot compiles to the same in every catalog. */
const selfContained = new WeakMap<Entry, Profile>();

/** The rules for trees of one release. There is a new rulebook after any change in the catalog. */
export function rulebookOf(catalog: Catalog, release: Release): Rulebook {
  let known = rulebooks.get(catalog);
  if (known?.revision !== catalog.revision) {
    rulebooks.set(catalog, (known = { revision: catalog.revision, byRelease: new Map() }));
  }
  let rulebook = known.byRelease.get(release);
  if (!rulebook) known.byRelease.set(release, (rulebook = new Rulebook(catalogFor(catalog, release), release)));
  return rulebook;
}

/** The same definitions over the core of the tree's release. */
function catalogFor(catalog: Catalog, release: Release): Catalog {
  if (release === catalog.release || release === '3.0') return catalog;
  const layers = catalog.layers.filter(({ name }) => name !== 'core');
  return createCatalog(release, layers);
}

/** Gives each rulebook one value of its own, made on first use. Call it once, when a module loads. */
export function perRulebook<T>(create: (rules: Rulebook) => T): (rules: Rulebook) => T {
  const values = new WeakMap<Rulebook, T>();
  return (rules) => {
    let value = values.get(rules);
    if (value === undefined) values.set(rules, (value = create(rules)));
    return value;
  };
}

export class Rulebook {
  private readonly profiles = new Map<Entry, Profile | Unknown>();

  constructor(
    readonly catalog: Catalog,
    readonly release: Release,
  ) {}

  /** The definition with this `url` or `url|version`. `what` is what a message calls it. */
  profile(canonical: string, what = 'profile'): Profile | Unknown {
    const plain = canonical.startsWith(coreUrl) ? canonical : (readCoreUrl(canonical)?.url ?? canonical);
    if (this.release === '3.0' && plain.startsWith(coreUrl)) {
      return { unknown: `of ${releaseFacts[this.release].name}, only the elements and their types are at hand` };
    }
    const entry = this.entry(plain);
    if (!entry) return { unknown: `the ${what} ${canonical} is not loaded` };
    let profile = this.profiles.get(entry);
    if (!profile) this.profiles.set(entry, (profile = this.compile(entry)));
    return profile;
  }

  /** The type that a definition defines or constrains, or that a type code names. */
  type(canonical: string): Type | undefined {
    const { url } = splitCanonical(canonical);
    if (this.release !== '3.0') return this.catalog.types.find(canonical);
    return this.catalog.types.find(url.replace(coreUrl, 'http://hl7.org/fhir/3.0/StructureDefinition/'));
  }

  /** Whether a type is the one that a code or URL names, or derives from it. */
  isA(type: Type, canonical: string): boolean {
    if (type.isA(canonical)) return true;
    const wanted = this.type(canonical);
    return wanted !== undefined && type.isA(wanted.url);
  }

  /** Which of a plan's types an item of this type falls under. In a choice, `code` does not pass for `string`. */
  typeRule(plan: Plan, type: Type): TypeRule | undefined {
    const exact = plan.types.find(({ code }) => type.isNamed(code));
    if (exact || (plan.path.endsWith('[x]') && type.kind !== 'logical')) return exact;
    return plan.types.find(({ code }) => this.isA(type, code));
  }

  /** The element whose content a plan shares. A reference means the element as its type has it, not as profiled. */
  referent({ contentReference, url }: Plan): Plan | Unknown | undefined {
    if (contentReference === undefined) return undefined;
    const [owner, id = ''] = contentReference.split('#');
    const profile = this.profile(owner || (this.type(url)?.url ?? url));
    if (isUnknown(profile)) return profile;
    let plan: Plan | undefined = profile.root;
    for (const step of id.split('.').slice(1)) plan = plan?.children.get(step.replace(/\[x]|:.*/g, ''));
    return plan ?? { unknown: `${url} refers to ${contentReference}, which does not exist` };
  }

  private entry(canonical: string): Entry | undefined {
    const { url } = splitCanonical(canonical);
    const { catalog } = this;
    // No definition hides a core type.
    if (url.startsWith(coreUrl) && catalog.types.core.find(url)) {
      return catalog.layers.at(-1)?.versions('StructureDefinition', url)[0];
    }
    const found = catalog.find('StructureDefinition', canonical);
    return found ?? (url.startsWith(coreUrl) ? catalog.find('StructureDefinition', url) : undefined);
  }

  private compile(entry: Entry): Profile | Unknown {
    const known = selfContained.get(entry);
    if (known) return known;
    try {
      const definition = entry.resource();
      const complete = withSnapshot(definition, this.catalog);
      const profile = compileProfile(complete);
      if (complete === definition) selfContained.set(entry, profile);
      return profile;
    } catch (error) {
      if (!(error instanceof SmelterError)) throw error;
      return { unknown: `${entry.url} cannot be used (${error.issues[0]?.message})` };
    }
  }
}
