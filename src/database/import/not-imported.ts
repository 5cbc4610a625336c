import { atPosition } from '../../store/write/writer.ts';

export function notImported(error: unknown, position: string): unknown {
  return atPosition(error, `${position} was refused, so nothing was imported`);
}
