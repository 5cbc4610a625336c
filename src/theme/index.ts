'use client';

export { configureTheme, type ThemeConfig } from './configure-theme.ts';
export { fontFamilyPlugin } from './font-family-plugin.ts';
export { highContrastPlugin } from './high-contrast-plugin.ts';
export { useDirection, useLocale, useStrings, type Direction } from './locale-context.ts';
export { addPlugin, enabledPlugins, removePlugin } from './plugins.ts';
export type { ThemeName, ThemeRegistry } from './registry.ts';
export { hs, rf, vs } from './responsive.ts';
export { sharedContext } from './shared-context.ts';
export type { Strings } from './strings/english.ts';
export type { PluginRuntime, PluginStyle, StylePlugin } from './style-plugin.ts';
export { StyleSheet } from './style-sheet.ts';
export { ThemeProvider, type ThemeProviderProps } from './theme-provider.tsx';
export { useRestyle } from './use-restyle.ts';
export { useTheme } from './use-theme.ts';
export { useThemeToggle, type ThemeToggle } from './use-theme-toggle.ts';
export { bareStyle } from './web-registry.ts';
