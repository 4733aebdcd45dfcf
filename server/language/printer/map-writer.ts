import type { FieldSpans, Places } from '../places.js';
import type { MapPart } from '../structure-map.js';
import { isName, quote } from '../tokens.js';

/** Gathers the text of a map, and notes where each part and field lands. */
export class MapWriter {
  text = '';
  readonly places: Places = new Map();
  private spans: FieldSpans = {};

  write(text: string): void {
    this.text += text;
  }

  part(part: MapPart, writePart: () => void): void {
    const outer = this.spans;
    this.places.set(part, (this.spans = {}));
    this.around('whole', writePart);
    this.spans = outer;
  }

  /** Writes a field of the current part, after a lead-in. */
  field(name: string, text: string, before = ''): void {
    this.write(before);
    this.around(name, () => this.write(text));
  }

  around(name: string, writeField: () => void): void {
    const start = this.text.length;
    writeField();
    this.spans[name] = { start, end: this.text.length };
  }

  /** Writes a field that holds FHIRPath, in parentheses. */
  enclosed(name: string, expression: string, before = ''): void {
    this.field(name, expression, `${before}(`);
    // A comment at the end of the expression would swallow the parenthesis.
    const lastLine = expression.slice(expression.lastIndexOf('\n') + 1);
    this.write(lastLine.replace(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`/g, '').includes('//') ? '\n)' : ')');
  }

  list<T>(items: readonly T[], writeItem: (item: T) => void): void {
    items.forEach((item, index) => {
      if (index > 0) this.write(', ');
      writeItem(item);
    });
  }

  comments(documentation: string | undefined, indent: string): void {
    for (const line of documentation?.split(/\r\n?|\n/) ?? []) this.write(`${`${indent}// ${line}`.trimEnd()}\n`);
  }
}

export function typeText(type: string): string {
  return type.split('.').every(isName) ? type : quote(type, '"');
}
