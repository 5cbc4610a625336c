// React Native's types, which share this project, describe a timer as a number.
const background = (timer: unknown): NodeJS.Timeout => (timer as NodeJS.Timeout).unref();

/** Calls back once, without keeping the process alive. Gives the function that cancels it. */
export function after(ms: number, callback: () => void): () => void {
  const timer = background(setTimeout(callback, ms));
  return () => clearTimeout(timer);
}

/** Calls back again and again, without keeping the process alive. Gives the function that stops it. */
export function every(ms: number, callback: () => void): () => void {
  const timer = background(setInterval(callback, ms));
  return () => clearInterval(timer);
}
