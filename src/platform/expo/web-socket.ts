/** Android ignores `close()` on a socket that is still connecting, which then opens and stays open. */
export function closableSocket(): typeof WebSocket {
  return class extends WebSocket {
    override close(code?: number, reason?: string): void {
      if (this.readyState === WebSocket.CONNECTING)
        this.addEventListener('open', () => this.close(code, reason));
      super.close(code, reason);
    }
  };
}
