export interface Coding {
  readonly system: string;
  readonly code: string;
  readonly display?: string;
}

/** Yes, no, or why the definitions at hand cannot tell. */
export type Membership = boolean | { readonly unknown: string };

/** A set of codes, which may be endless or known only in part. */
export interface CodeSet {
  /** The systems to try for a code that comes without one. */
  readonly systems: readonly string[];
  has(system: string, code: string): Membership;
  /** Every code, if they can all be known. */
  list(): readonly Coding[] | undefined;
}

export function anyOf<T>(items: readonly T[], test: (item: T) => Membership): Membership {
  let result: Membership = false;
  for (const item of items) {
    const answer = test(item);
    if (answer === true) return true;
    result ||= answer;
  }
  return result;
}

function allOf<T>(items: readonly T[], test: (item: T) => Membership): Membership {
  return not(anyOf(items, (item) => not(test(item))));
}

function not(answer: Membership): Membership {
  return typeof answer === 'boolean' ? !answer : answer;
}

export function listedSet(codings: readonly Coding[], ignoreCase = false): CodeSet {
  const fold = (code: string): string => (ignoreCase ? code.toLowerCase() : code);
  const bySystem = new Map<string, Set<string>>();
  for (const { system, code } of codings) bySystem.set(system, (bySystem.get(system) ?? new Set()).add(fold(code)));
  return {
    systems: [...bySystem.keys()],
    has: (system, code) => bySystem.get(system)?.has(fold(code)) ?? false,
    list: () => codings,
  };
}

/** Codes of one system that can be told but not listed. */
export function testedSet(system: string, test: (code: string) => Membership): CodeSet {
  return { systems: [system], has: (asked, code) => asked === system && test(code), list: () => undefined };
}

/** A set of which nothing is known, not even its systems. */
export function unknownSet(reason: string): CodeSet {
  return { systems: [''], has: () => ({ unknown: reason }), list: () => undefined };
}

export function union(sets: readonly CodeSet[]): CodeSet {
  return {
    systems: [...new Set(sets.flatMap(({ systems }) => systems))],
    has: (system, code) => anyOf(sets, (set) => set.has(system, code)),
    list: once(() => {
      const lists = sets.map((set) => set.list());
      if (lists.includes(undefined)) return undefined;
      const codings = lists.flatMap((list) => list ?? []);
      return [...new Map(codings.map((coding) => [`${coding.system}|${coding.code}`, coding])).values()];
    }),
  };
}

export function intersection(sets: readonly CodeSet[]): CodeSet {
  const has: CodeSet['has'] = (system, code) => allOf(sets, (set) => set.has(system, code));
  return {
    systems: union(sets).systems,
    has,
    list: once(() => keepMembers(sets.find((set) => set.list())?.list(), has)),
  };
}

export function difference(included: CodeSet, excluded: CodeSet): CodeSet {
  const has: CodeSet['has'] = (system, code) =>
    allOf([included.has(system, code), not(excluded.has(system, code))], (answer) => answer);
  return { systems: included.systems, has, list: once(() => keepMembers(included.list(), has)) };
}

function keepMembers(codings: readonly Coding[] | undefined, has: CodeSet['has']): Coding[] | undefined {
  const answers = codings?.map(({ system, code }) => has(system, code));
  return answers?.every((answer) => typeof answer === 'boolean') ? codings?.filter((_, at) => answers[at]) : undefined;
}

function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined;
  return () => (known ??= { value: compute() }).value;
}
