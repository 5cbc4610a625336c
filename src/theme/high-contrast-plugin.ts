import type { StylePlugin } from './style-plugin.ts';

/** Draws secondary and muted text in the primary colour, and every edge in the strong one. */
export const highContrastPlugin: StylePlugin = {
  name: 'high-contrast',
  onParsedStyle(_key, style, { theme }) {
    const { text, border } = theme.colors;
    const strengthen = ([property, value]: [string, unknown]): [string, unknown] => {
      if (property === 'color' && (value === text.secondary || value === text.muted))
        return [property, text.primary];
      const isEdge =
        /^border.*Color$/.test(property) && (value === border.subtle || value === border.default);
      return [property, isEdge ? border.strong : value];
    };
    return Object.fromEntries(Object.entries(style).map(strengthen));
  },
};
