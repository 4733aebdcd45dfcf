type Key = 'draft' | 'theme';

/** A browser may forbid storage, or run out of it. The page then works on without. */
export function keep(key: Key, value: unknown): boolean {
  try {
    localStorage.setItem(`smelter.${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function kept(key: Key): unknown {
  try {
    return JSON.parse(localStorage.getItem(`smelter.${key}`) ?? 'null');
  } catch {
    return null;
  }
}
