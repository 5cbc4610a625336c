// Compiled with the stories, and never run: each line holds a promise that the types make.
import { HeartIcon } from 'phosphor-react-native/src/icons/Heart';
import { configureTheme, StyleSheet, type ThemeName } from '../src/theme/index.ts';
import { IconButton } from '../src/ui/index.ts';

export const labelled = <IconButton icon={HeartIcon} accessibilityLabel="Like" />;
// @ts-expect-error An icon button needs a label.
export const unlabelled = <IconButton icon={HeartIcon} />;

// @ts-expect-error Theme names come from the registry.
export const unknown: ThemeName = 'jade';
// @ts-expect-error The initial theme is one of the themes.
configureTheme({ initial: 'jade' });
// @ts-expect-error Stylesheets know the tokens.
StyleSheet.create((theme) => ({ box: { padding: theme.metrics.spacing.p5 } }));
