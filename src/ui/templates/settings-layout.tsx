import type { ReactElement, ReactNode } from 'react';
import type { TopNavBarProps } from '../organisms/top-nav-bar.tsx';
import { DetailLayout } from './detail-layout.tsx';

export interface SettingsLayoutProps extends TopNavBarProps {
  /** SettingsGroups. */
  children?: ReactNode;
  /** After the last group, such as a version number. It scrolls with them. */
  footer?: ReactNode;
}

/** A scrolling screen of settings. */
export function SettingsLayout({ children, footer, ...rest }: SettingsLayoutProps): ReactElement {
  return (
    <DetailLayout {...rest}>
      {children}
      {footer}
    </DetailLayout>
  );
}
