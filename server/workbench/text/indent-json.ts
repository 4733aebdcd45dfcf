const token = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s{}[\],:"]+/g;

/** Changes only white space. To parse and print would turn 5.60 into 5.6, and drop a repeated name. */
export function indentJson(text: string): string {
  try {
    JSON.parse(text);
  } catch {
    throw new Error('Only well-formed JSON can be indented.');
  }
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(depth)}`;
  const pieces = Array.from(text.matchAll(token), ([piece]) => {
    if (piece === '{' || piece === '[') depth++;
    if (piece === '}' || piece === ']') depth--;
    if (piece === '{' || piece === '[' || piece === ',') return piece + newLine();
    if (piece === '}' || piece === ']') return newLine() + piece;
    if (piece === ':') return ': ';
    return piece.startsWith('"') ? piece : piece.replace(/\s/g, '');
  });
  return `${pieces.join('')}\n`;
}
