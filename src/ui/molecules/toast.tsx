import type { ReactElement } from 'react';
import { useAnnouncement } from '../behaviour/use-announcement.ts';
import { spokenToast, ToastCard } from '../parts/toast-card.tsx';
import type { ToastProps } from '../props/toast-props.ts';

export type { ToastProps };

/** A short message. `useToast` shows one over the screen; this component can also stand in a page. */
export function Toast(props: ToastProps): ReactElement {
  useAnnouncement(spokenToast(props));
  return <ToastCard {...props} />;
}
