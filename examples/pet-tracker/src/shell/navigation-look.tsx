import { DefaultTheme, LocaleProvider, ThemeProvider } from 'expo-router';
import { useDirection, useTheme } from 'haversack/theme';
import { useMemo } from 'react';
import type { ReactElement, ReactNode } from 'react';

/** The router paints a background of its own, which shows through a translucent tab bar and between screens. */
export function NavigationLook({ children }: { children: ReactNode }): ReactElement {
  const { colors } = useTheme();
  const theme = useMemo(
    () => ({
      ...DefaultTheme,
      dark: colors.mode === 'dark',
      colors: { ...DefaultTheme.colors, background: colors.background.app },
    }),
    [colors],
  );
  return (
    <LocaleProvider direction={useDirection()}>
      <ThemeProvider value={theme}>{children}</ThemeProvider>
    </LocaleProvider>
  );
}
