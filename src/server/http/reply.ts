/** An HTTP answer. It is JSON, unless its headers give another type. */
export interface Reply {
  status: number;
  body: string | Uint8Array;
  headers?: Record<string, string>;
}
