import { HeartIcon } from 'phosphor-react-native/src/icons/Heart';
import * as React from 'react';
import { flushSync } from 'react-dom';
import { ScrollView, View } from 'react-native';
// @ts-expect-error It has no types. Imported by this name, its components are not swapped for Unistyles' own.
import * as plain from 'react-native-web';
import * as theme from '../src/theme/index.ts';
import * as tokens from '../src/tokens/index.ts';
import * as ui from '../src/ui/index.ts';

export default { title: 'Harness', tags: ['!dev', 'harness'], parameters: { bare: true } };

const kit = { ...ui, ...theme, ...tokens, ScrollView, View, plain, React, h: React.createElement, HeartIcon };

/** Lets a browser test mount any tree of the kit's components. */
export const Mount = {
  render: function Mount(): React.ReactNode {
    const [tree, setTree] = React.useState<React.ReactNode>(null);
    React.useEffect(() => {
      Object.assign(window, { kit, mount: (next: React.ReactNode) => flushSync(() => setTree(next)) });
    }, []);
    return tree;
  },
};
