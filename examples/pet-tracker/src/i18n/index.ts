import { getLocales } from 'expo-localization';
import i18next from 'i18next';
import { initReactI18next } from 'react-i18next';
import { LANGUAGES, SETTINGS, followSetting } from '../settings/preferences.ts';
import { ar } from './ar.ts';
import { en } from './en.ts';
import { zh } from './zh.ts';

declare module 'i18next' {
  interface CustomTypeOptions {
    resources: { translation: typeof en };
  }
}

const deviceLocales = getLocales();
const deviceLanguage = deviceLocales.find(({ languageCode }) =>
  LANGUAGES.some((known) => known === languageCode),
);

/** With the device's region where it has this language, so that en-GB reads 3/4 as the third of April. */
export function localeOf(language: string): string {
  return deviceLocales.find(({ languageCode }) => languageCode === language)?.languageTag ?? language;
}

void i18next.use(initReactI18next).init({
  resources: { en: { translation: en }, ar: { translation: ar }, zh: { translation: zh } },
  fallbackLng: 'en',
  initAsync: false,
  interpolation: { escapeValue: false },
});

followSetting(
  SETTINGS.language,
  (chosen) => void i18next.changeLanguage(chosen ?? deviceLanguage?.languageCode ?? 'en'),
);
