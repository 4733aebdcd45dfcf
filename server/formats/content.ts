/** A document as it arrived. */
export interface Content {
  readonly data: Uint8Array | string;
  /** With its parameters, such as `charset`. Only a hint: the look of the data decides. */
  readonly mediaType?: string;
  /** A file name, for messages. */
  readonly name?: string;
}
