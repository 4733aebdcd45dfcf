import type { Diagnostic } from '@codemirror/lint';
import type { Problem } from '../report/problems.js';

/** The underlines of one text: at a problem's rule, and at the values that it concerns. */
export function diagnosticsIn(file: string, text: string, problems: readonly Problem[]): Diagnostic[] {
  return problems.flatMap(({ severity, stage, message, place, values }) => {
    // Text that the reader skipped is reported at its name, and its value would say the same again.
    const places = place?.file === file ? [place] : values.filter((value) => value.file === file);
    return places.map(({ start, end }) => ({
      from: Math.min(start, text.length),
      to: Math.min(end, text.length),
      severity: severity === 'information' ? 'info' : severity,
      message,
      actions: stage === 'Check' ? correctionsOf(message, text.slice(start, end)) : [],
    }));
  });
}

function correctionsOf(message: string, underlined: string): Diagnostic['actions'] {
  const meant = /Did you mean "(\w+)"\?/.exec(message)?.[1];
  if (!meant || !/^\w+$/.test(underlined) || !message.includes(`"${underlined}"`)) return [];
  return [{ name: `Use ${meant}`, apply: (view, from, to) => view.dispatch({ changes: { from, to, insert: meant } }) }];
}
