import { createInstance } from 'i18next';
import type { i18n } from 'i18next';
import { useCallback, useContext, useMemo, useSyncExternalStore } from 'react';
import { I18nContext, getI18n } from 'react-i18next';
import { useLocale } from '../../theme/index.ts';
import { arabic } from './arabic.ts';
import { chinese } from './chinese.ts';
import { english } from './english.ts';
import type { FormText } from './english.ts';

export type TextKey = {
  [Group in keyof FormText]: `${Group}.${keyof FormText[Group] & string}`;
}[keyof FormText];
type Values = Record<string, unknown>;

export interface FormTranslator {
  /** One of the kit's own texts. */
  text(key: TextKey, values?: Values): string;
  /** The app's translation if `message` is one of its keys, and otherwise the message as it is. */
  message(message: string, values?: Values): string;
  /** A number or a date as the locale writes it. */
  format(value: number | bigint | Date): string;
}

const NAMESPACE = 'haversack';
// React never reads text as HTML, so escaping would only show as "&amp;".
const interpolation = { escapeValue: false };

const builtIn = createInstance();
void builtIn.init({
  resources: { en: { translation: english }, ar: { translation: arabic }, zh: { translation: chinese } },
  fallbackLng: 'en',
  initAsync: false,
  interpolation,
});

/** Speaks the language of the app's i18next, or in an app without one, the locale's. */
export function useFormText(): FormTranslator {
  const app = (useContext(I18nContext)?.i18n ?? getI18n()) as i18n | undefined;
  const locale = useLocale();
  const subscribe = useCallback(
    (onChange: () => void) => {
      app?.on('languageChanged', onChange);
      return () => app?.off('languageChanged', onChange);
    },
    [app],
  );
  const current = (): string => app?.language ?? locale;
  const lng = useSyncExternalStore(subscribe, current, current);

  return useMemo(() => {
    const fromApp = (key: string, options: Values): string | undefined =>
      app?.isInitialized && app.exists(key, options)
        ? String(app.t(key, { ...options, interpolation }))
        : undefined;
    return {
      // Without a fallback, or an app that rewords the English would lose the built-in Arabic.
      text: (key, replace) =>
        fromApp(key, { ns: NAMESPACE, fallbackLng: false, replace }) ?? builtIn.t(key, { lng, replace }),
      message: (message, replace) => fromApp(message, { replace }) ?? message,
      format: (value) =>
        typeof value === 'object'
          ? value.toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })
          : value.toLocaleString(locale, { maximumFractionDigits: 20 }),
    };
  }, [app, lng, locale]);
}
