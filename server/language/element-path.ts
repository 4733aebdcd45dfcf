/** The names in the `element` of a source or target. A name that itself holds a dot stands between backticks. */
export function elementSteps(element: string): string[] {
  if (!element.includes('`')) return element.split('.');
  const steps = element.matchAll(/(?:^|\.)(?:`((?:[^`]|``)*)`(?=\.|$)|([^.]*))/g);
  return Array.from(steps, ([, quoted, plain = '']) => quoted?.replaceAll('``', '`') ?? plain);
}

export function joinSteps(steps: readonly string[]): string {
  return steps.map((step) => (/^$|[.`]/.test(step) ? `\`${step.replaceAll('`', '``')}\`` : step)).join('.');
}
