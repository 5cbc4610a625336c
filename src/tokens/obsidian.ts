import { metrics } from './metrics.ts';
import type { Theme, ThemeColors, ThemeFamily } from './theme.ts';
import { typography } from './typography.ts';

function build(colors: Omit<ThemeColors, 'icon'>): Theme {
  const offset = (by: number): string => `${by}px ${by}px 0px ${colors.shadow}`;
  return {
    colors: { ...colors, icon: colors.text },
    metrics: { ...metrics, borderRadius: { ...metrics.borderRadius, xs: 0, sm: 0, md: 0, lg: 0, xl: 0 } },
    typography: { ...typography, family: { ...typography.family, heading: 'serif' } },
    border: { thin: 2, medium: 3, strong: 4 },
    shadow: { none: 'none', sm: offset(3), md: offset(5), lg: offset(8) },
    effects: { blurIntensity: 0, inked: true },
    buttonShape: 'default',
    iconWeight: 'bold',
  };
}

/** Ink on warm paper, with square corners and hard offset shadows. */
export const obsidian: ThemeFamily = {
  light: build({
    mode: 'light',
    brand: {
      primary: '#EA500F',
      secondary: '#FFCB3D',
      tertiary: '#1F7A6D',
      primaryVariant: '#FF7133',
      secondaryVariant: '#F2B50F',
      subtle: '#FFE59A',
    },
    background: {
      app: '#F8F1E1',
      surface: '#FFFCF4',
      surfaceAlt: '#F5EAD0',
      elevated: '#FFFCF4',
      input: '#FFFFFF',
      disabled: '#E8DEC7',
    },
    text: {
      primary: '#17120B',
      secondary: '#463C2D',
      muted: '#695C47',
      inverse: '#FFFCF4',
      accent: '#9E3003',
      onAccent: '#17120B',
      link: '#1740B8',
    },
    border: { default: '#17120B', subtle: '#2A2217', strong: '#17120B', focus: '#1F4FE0' },
    state: {
      success: '#17622F',
      successBg: '#C9EFC4',
      warning: '#784500',
      warningBg: '#FFDF8A',
      error: '#AD1420',
      errorBg: '#FFD5CC',
      info: '#1740B8',
      infoBg: '#CFE0FF',
    },
    overlay: 'rgba(23, 18, 11, 0.55)',
    gradient: { primary: ['#FFCB3D', '#F2601F'], backdrop: ['#F8F1E1', '#F8F1E1'] },
    shadow: '#17120B',
  }),
  dark: build({
    mode: 'dark',
    brand: {
      primary: '#FF7D3B',
      secondary: '#FFCB3D',
      tertiary: '#5CCBB9',
      primaryVariant: '#FF9A63',
      secondaryVariant: '#FFDA75',
      subtle: '#47300F',
    },
    background: {
      app: '#17130E',
      surface: '#231D15',
      surfaceAlt: '#332A1E',
      elevated: '#282118',
      input: '#120F0A',
      disabled: '#332A1E',
    },
    text: {
      primary: '#FAF1DD',
      secondary: '#D9CCB1',
      muted: '#B3A488',
      inverse: '#17120B',
      accent: '#FFAE78',
      onAccent: '#17120B',
      link: '#9DBBFF',
    },
    border: { default: '#EADDC1', subtle: '#BFB093', strong: '#FAF1DD', focus: '#FFCB3D' },
    state: {
      success: '#8BDB8B',
      successBg: '#1B3219',
      warning: '#FFCB3D',
      warningBg: '#3D2E07',
      error: '#FF9688',
      errorBg: '#461A14',
      info: '#9DBBFF',
      infoBg: '#1A274A',
    },
    overlay: 'rgba(0, 0, 0, 0.7)',
    gradient: { primary: ['#FFCB3D', '#FF7D3B'], backdrop: ['#17130E', '#17130E'] },
    shadow: '#BFB093',
  }),
};
