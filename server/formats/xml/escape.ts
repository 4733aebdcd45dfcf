const references: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

const reference = (character: string): string => references[character] ?? character;

/** V8 aborts the process when one call of `replace` finds some 60 million matches. */
const longestPiece = 2 ** 24;

function escaped(text: string, special: RegExp): string {
  let result = '';
  for (let at = 0; at < text.length; at += longestPiece) {
    result += text.slice(at, at + longestPiece).replace(special, reference);
  }
  return result;
}

export function escapeText(text: string): string {
  return /[&<>\r]/.test(text) ? escaped(text, /[&<>\r]/g) : text;
}

/** Tabs and line ends are escaped too, since a parser would turn them into spaces. */
export function attributeText(name: string, value: string): string {
  return ` ${name}="${/[&<>"\t\n\r]/.test(value) ? escaped(value, /[&<>"\t\n\r]/g) : value}"`;
}

/** The first character that XML 1.0 cannot hold, even as a reference. */
export function forbiddenCharacter(text: string): string | undefined {
  return /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.exec(text)?.[0];
}

/** Whether a text is only XML's white space, which the no-break space is not. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}

/** For text that is only shown: a replacement character stands for each that XML or a screen cannot take. */
export function showable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Control}\p{Surrogate}\ufffe\uffff]/gu, '\ufffd');
}
