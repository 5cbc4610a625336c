import { Stack } from 'expo-router';
import { StatusBar } from 'expo-status-bar';
import { ThemeProvider, useThemeToggle } from 'haversack/theme';
import { DetailLayout, ToastProvider } from 'haversack/ui';
import type { ReactElement } from 'react';
import { useTranslation } from 'react-i18next';
import { useSession } from '../account/session.ts';
import { localeOf } from '../i18n/index.ts';
import { Failure } from '../shell/failure.tsx';
import { NavigationLook } from '../shell/navigation-look.tsx';

export default function RootLayout(): ReactElement {
  const { i18n } = useTranslation();
  const { colorScheme } = useThemeToggle();
  return (
    <ThemeProvider locale={localeOf(i18n.language)}>
      <StatusBar style={colorScheme === 'dark' ? 'light' : 'dark'} />
      <ToastProvider>
        <Screens />
      </ToastProvider>
    </ThemeProvider>
  );
}

function Screens(): ReactElement {
  const { t } = useTranslation();
  const { session, account, error } = useSession();
  if (error?.code === 'storage-unavailable') {
    return (
      <DetailLayout title={t('app.name')}>
        <Failure title={t('app.cannotOpen')} error={error} />
      </DetailLayout>
    );
  }
  return (
    <NavigationLook>
      <Stack screenOptions={{ headerShown: false }}>
        <Stack.Protected guard={session !== null}>
          <Stack.Screen name="(app)" />
        </Stack.Protected>
        <Stack.Protected guard={!account}>
          <Stack.Screen name="sign-in" />
        </Stack.Protected>
      </Stack>
    </NavigationLook>
  );
}
