import { obsidian } from './obsidian.ts';
import { quartz } from './quartz.ts';
import { slate } from './slate.ts';

/** The built-in themes. Every type that names a theme derives from this list. */
export const themes = { slate, obsidian, quartz };
