import { type Story } from '../../../.storybook/story-parts.tsx';
import { CheckboxCard, CheckboxCardGroup } from '../index.ts';

export default { title: 'Molecules/CheckboxCardGroup', component: CheckboxCardGroup };

export const AtMax: Story = () => (
  <CheckboxCardGroup name="Care" defaultValues={['walks', 'diet']} max={2}>
    <CheckboxCard value="walks" title="Daily walks" />
    <CheckboxCard value="diet" title="Special diet" />
    <CheckboxCard value="medicine" title="Medicine" />
  </CheckboxCardGroup>
);
