/** One record as a file has it. */
export interface Item {
  /** Where in the file it stands, for messages. */
  readonly position: string;
  /** Its key, in an object keyed by id. */
  readonly key?: string | undefined;
  /** In characters. */
  readonly size: number;
  /** Parses it. What this throws is reported with the position. */
  read(): unknown;
}
