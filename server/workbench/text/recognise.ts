export type Syntax = 'json' | 'xml' | 'fml';

export function syntaxOf(text: string): Syntax {
  const first = /\S/.exec(text)?.[0];
  if (first === '{' || first === '[') return 'json';
  return first === '<' ? 'xml' : 'fml';
}

const definitionTypes = ['StructureMap', 'StructureDefinition', 'ConceptMap', 'ValueSet', 'CodeSystem'] as const;
export type DefinitionType = (typeof definitionTypes)[number];

/** The resource type of a map or a definition. Any other text may be a patient's data, and has none. */
export function definitionTypeOf(text: string): DefinitionType | undefined {
  const syntax = syntaxOf(text);
  if (syntax === 'fml') return looksLikeFml(text) ? 'StructureMap' : undefined;
  const root = syntax === 'json' ? jsonRoot(text) : /<(?:\w+:)?(\w+)/.exec(text.replace(/<!--.*?-->/gs, ''))?.[1];
  return definitionTypes.find((type) => type === root);
}

function looksLikeFml(text: string): boolean {
  return /^\s*(\/\/|\/\*|(map|uses|imports|let|conceptmap|group)(\s|$))/.test(text);
}

function jsonRoot(text: string): unknown {
  try {
    return (JSON.parse(text) as { resourceType?: unknown }).resourceType;
  } catch {
    // A definition is still one in the middle of an edit.
    return /^\s*\{\s*"resourceType"\s*:\s*"(\w+)"/.exec(text)?.[1];
  }
}
