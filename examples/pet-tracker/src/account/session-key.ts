/** Browsers cannot encrypt preferences. On devices, Metro takes session-key.native.ts. */
export const sessionKey: string | undefined = undefined;
