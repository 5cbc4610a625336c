/** Something about the project that is not as Haversack needs it. A step that can mend it has staged the change. */
export interface Finding {
  readonly problem: string;
  /** What the user has to do, when it is not safe to do for them. */
  readonly byHand?: string;
}
