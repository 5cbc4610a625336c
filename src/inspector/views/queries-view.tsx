import { type ReactElement, useEffect, useState } from 'react';
import type { Workings } from '../../database/workings.ts';
import { Badge } from '../../ui/atoms/badge.tsx';
import { Button } from '../../ui/atoms/button.tsx';
import { ListItem } from '../../ui/molecules/list-item.tsx';
import { type LiveQueryFacts, liveQueryFacts } from '../facts/live-query-facts.ts';
import { Rows } from '../parts.tsx';

export function QueriesView({ workings }: { workings: Workings }): ReactElement {
  const [facts, setFacts] = useState<LiveQueryFacts[]>();
  const [runs, setRuns] = useState(0);
  useEffect(() => {
    let wanted = true;
    void liveQueryFacts(workings).then((found) => wanted && setFacts(found));
    return () => void (wanted = false);
  }, [workings, runs]);

  return (
    <Rows
      title="Open live queries"
      result={{ data: facts ?? [], loading: !facts, error: undefined }}
      empty="No mounted screen is watching a query."
      action={
        <Button size="sm" variant="outline" onPress={() => setRuns(runs + 1)}>
          Time again
        </Button>
      }
    >
      {({ title, access, indexed, ms }, index) => (
        <ListItem
          key={index}
          title={title}
          description={`${ms.toFixed(1)} ms · ${access}`}
          right={
            indexed ? null : (
              <Badge variant="flat" colorScheme="warning">
                no index
              </Badge>
            )
          }
        />
      )}
    </Rows>
  );
}
