import type { ReactElement } from 'react';
import type { Store } from '../../store/commit/store.ts';
import { listHeldFiles } from '../../store/overview.ts';
import { useStrings } from '../../theme/index.ts';
import { Badge } from '../../ui/atoms/badge.tsx';
import { sizeWords } from '../../ui/files/file-rules.ts';
import { ListItem } from '../../ui/molecules/list-item.tsx';
import { Rows } from '../parts.tsx';
import { useStoreFacts } from '../use-store-facts.ts';

const STATES = { whole: 'on this device', partial: 'downloading', damaged: 'damaged' };

export function FilesView({ store }: { store: Store }): ReactElement {
  const strings = useStrings();
  return (
    <Rows
      title="Files in records"
      result={useStoreFacts(store, listHeldFiles)}
      empty="No record holds a file."
    >
      {({ collection, id, space, name, state, size, problem }) => (
        <ListItem
          key={`${space}/${collection}/${id}/${name}`}
          title={id}
          description={[collection, size !== null && sizeWords(size, strings, 'en'), problem]
            .filter(Boolean)
            .join(' · ')}
          right={
            <Badge variant="flat" colorScheme={problem || state === 'damaged' ? 'error' : 'neutral'}>
              {state ? STATES[state] : 'not downloaded'}
            </Badge>
          }
        />
      )}
    </Rows>
  );
}
