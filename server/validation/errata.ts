/** Known mistakes in HL7's published definitions, which would otherwise fail valid data. */
export const errata = {
  /** Invariants, from the published expression to what its own description says. */
  expressions: new Map<string, string>([]),
  /** Further places for extensions that the specification itself uses outside their stated context. */
  contexts: new Map<string, readonly string[]>([]),
};
