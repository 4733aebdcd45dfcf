import { fault, type Context } from '../context.js';

const posixClasses: Readonly<Record<string, string>> = {
  Alpha: 'a-zA-Z',
  Alnum: 'a-zA-Z0-9',
  Digit: '0-9',
  Lower: 'a-z',
  Upper: 'A-Z',
  Space: '\\s',
  XDigit: '0-9a-fA-F',
  Punct: '!-\\/:-@\\[-`{-~',
};

const anchors: Readonly<Record<string, string>> = { A: '(?<![^])', z: '(?![^])', Z: '(?=\\n?(?![^]))' };

/** Maps and invariants are written for Java, which allows escapes and classes that JavaScript does not. */
function fromJava(pattern: string): string {
  let inClass = false;
  return pattern.replace(
    /\\Q(.*?)(?:\\E|$)|\\p\{(\w+)\}|\\(.)|[[\]]/gs,
    (whole, quoted?: string, name?: string, escaped?: string) => {
      if (quoted !== undefined) return quoted.replace(/[\^$\\.*+?()[\]{}|]/g, '\\$&');
      if (name !== undefined) {
        const range = Object.hasOwn(posixClasses, name) ? posixClasses[name] : undefined;
        return range ? (inClass ? range : `[${range}]`) : whole;
      }
      if (escaped === undefined) {
        if (inClass && whole === '[') throw new Error('a class inside a class is not supported');
        inClass = whole === '[';
        return whole;
      }
      if (/[bBcdDfknpPrsStuwWx0-9]/.test(escaped)) return whole;
      if (/[a-zA-Z]/.test(escaped)) {
        const anchor = anchors[escaped];
        if (!anchor) throw new Error(`${whole} is not supported`);
        return anchor;
      }
      return escaped < '\x7f' ? `\\x${escaped.charCodeAt(0).toString(16).padStart(2, '0')}` : escaped;
    },
  );
}

function build(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, `${flags}u`);
  } catch (error) {
    // The Unicode mode refuses a lone bracket or brace. Without it, a class such as \p{L} would silently mean "p{L}".
    if (/\\p\{/i.test(source)) throw error;
    return new RegExp(source, flags);
  }
}

/** Builds the regular expressions of one call. It keeps the last, so a constant one is built once. */
export function patternCache(
  context: Context,
  anchored: (source: string) => string,
  fixedFlags = '',
): (pattern: string, flags: string) => RegExp {
  let last: { pattern: string; flags: string; regExp: RegExp } | undefined;
  return (pattern, flags) => {
    if (last?.pattern === pattern && last.flags === flags) return last.regExp;
    if (!/^[im]*$/.test(flags)) throw fault(context, `"${flags}" are not flags of a regular expression. Use i or m.`);
    const [lead = '', inline = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
    try {
      const allFlags = [...new Set(`s${flags}${inline}${fixedFlags}`)].join('');
      const source = fromJava(pattern.slice(lead.length));
      // Alone first, since the anchors could close a bracket that a broken pattern leaves open.
      build(source, allFlags);
      last = { pattern, flags, regExp: build(anchored(source), allFlags) };
    } catch (error) {
      const reason = (error as Error).message.split(': ').at(-1);
      throw fault(context, `"${pattern}" is not a regular expression that Smelter can read: ${reason}.`);
    }
    return last.regExp;
  };
}

/** A replacement text in JavaScript's form, from one with `$0`, `$1`, `${name}` and backslash escapes. */
export function substitution(text: string): string {
  return text.replace(/\\(.)|\$\{(\w+)\}|\$(\d*)/gs, (whole, escaped?: string, name?: string, group?: string) => {
    if (name !== undefined) return `$<${name}>`;
    if (escaped === '$' || group === '') return '$$';
    return escaped ?? (group === '0' ? '$&' : whole);
  });
}
