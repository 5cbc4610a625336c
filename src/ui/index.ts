'use client';

export { Avatar, type AvatarProps } from './atoms/avatar.tsx';
export { Badge, type BadgeProps } from './atoms/badge.tsx';
export { Button, type ButtonProps } from './atoms/button.tsx';
export { Card, type CardProps } from './atoms/card.tsx';
export { Checkbox, type CheckboxProps } from './atoms/checkbox.tsx';
export { Chip, type ChipProps } from './atoms/chip.tsx';
export { Divider, type DividerProps } from './atoms/divider.tsx';
export { Heading, type HeadingProps } from './atoms/heading.tsx';
export { IconButton, type IconButtonProps } from './atoms/icon-button.tsx';
export { Icon, type IconSource, type IconColor, type IconProps } from './atoms/icon.tsx';
export { Image, type ImageProps } from './atoms/image.tsx';
export { Input, type InputProps } from './atoms/input.tsx';
export { Link, type LinkProps } from './atoms/link.tsx';
export { Loading, type LoadingProps } from './atoms/loading.tsx';
export { Progress, type ProgressProps } from './atoms/progress.tsx';
export { Radio, type RadioProps } from './atoms/radio.tsx';
export { Skeleton, type SkeletonProps } from './atoms/skeleton.tsx';
export { Slider, type SliderProps } from './atoms/slider.tsx';
export { Surface, type SurfaceProps } from './atoms/surface.tsx';
export { Switch, type SwitchProps } from './atoms/switch.tsx';
export { TextArea, type TextAreaProps } from './atoms/text-area.tsx';
export { Text, type TextColor, type TextProps } from './atoms/text.tsx';

export { Alert, type AlertProps } from './molecules/alert.tsx';
export { Calendar, type CalendarProps } from './molecules/calendar.tsx';
export { CheckboxCardGroup, type CheckboxCardGroupProps } from './molecules/checkbox-card-group.tsx';
export { CheckboxCard, type CheckboxCardProps } from './molecules/checkbox-card.tsx';
export { Combobox, type ComboboxProps } from './molecules/combobox.tsx';
export { DateInput, type DateInputProps } from './molecules/date-input.tsx';
export { DatePicker, type DatePickerProps } from './molecules/date-picker.tsx';
export { DateRangePicker, type DateRangePickerProps } from './molecules/date-range-picker.tsx';
export { EmptyState, type EmptyStateProps } from './molecules/empty-state.tsx';
export { Field, type FieldProps } from './molecules/field.tsx';
export { FileInput, type FileInputProps } from './molecules/file-input.tsx';
export { InputGroup, type InputGroupProps } from './molecules/input-group.tsx';
export { ListItem, type ListItemProps } from './molecules/list-item.tsx';
export { Menu, type MenuProps } from './molecules/menu.tsx';
export { MultiCombobox, type MultiComboboxProps } from './molecules/multi-combobox.tsx';
export { NumberInput, type NumberInputProps } from './molecules/number-input.tsx';
export { OtpInput, type OtpInputProps } from './molecules/otp-input.tsx';
export { Popover, type PopoverProps } from './molecules/popover.tsx';
export { RadioCardGroup, type RadioCardGroupProps } from './molecules/radio-card-group.tsx';
export { RadioCard, type RadioCardProps } from './molecules/radio-card.tsx';
export { RadioGroup, type RadioGroupProps } from './molecules/radio-group.tsx';
export { RangeCalendar, type RangeCalendarProps } from './molecules/range-calendar.tsx';
export { SearchBar, type SearchBarProps } from './molecules/search-bar.tsx';
export { SegmentedControl, type SegmentedControlProps } from './molecules/segmented-control.tsx';
export { Select, type SelectProps } from './molecules/select.tsx';
export { SettingsRow, type SettingsRowProps } from './molecules/settings-row.tsx';
export { Stepper, type StepperProps } from './molecules/stepper.tsx';
export { SwipeActions, type SwipeActionsProps } from './molecules/swipe-actions.tsx';
export { Swiper, type SwiperProps } from './molecules/swiper.tsx';
export { TagInput, type TagInputProps } from './molecules/tag-input.tsx';
export { TimeInput, type TimeInputProps } from './molecules/time-input.tsx';
export {
  useToast,
  ToastProvider,
  type ToastOptions,
  type Toaster,
  type ToastProviderProps,
} from './molecules/toast-provider.tsx';
export { Toast, type ToastProps } from './molecules/toast.tsx';
export { ToggleRow, type ToggleRowProps } from './molecules/toggle-row.tsx';
export { Tooltip, type TooltipProps } from './molecules/tooltip.tsx';

export { Accordion, type AccordionItem, type AccordionProps } from './organisms/accordion.tsx';
export { AuthForm, type AuthMode, type AuthValues, type AuthFormProps } from './organisms/auth-form.tsx';
export { Dialog, type DialogProps } from './organisms/dialog.tsx';
export { ListSection, type ListSectionProps } from './organisms/list-section.tsx';
export { SettingsGroup, type SettingsGroupProps } from './organisms/settings-group.tsx';
export { Sheet, type SheetProps } from './organisms/sheet.tsx';
export { SortableList, type SortableListProps } from './organisms/sortable-list.tsx';
export { TabBar, type TabItem, type TabBarProps } from './organisms/tab-bar.tsx';
export { Table, type TableColumn, type TableSort, type TableProps } from './organisms/table.tsx';
export { Tabs, type TabsProps } from './organisms/tabs.tsx';
export { TopNavBar, type TopNavBarProps } from './organisms/top-nav-bar.tsx';

export { AppLayout, type AppLayoutProps } from './templates/app-layout.tsx';
export { AuthLayout, type AuthLayoutProps } from './templates/auth-layout.tsx';
export { DetailLayout, type DetailLayoutProps } from './templates/detail-layout.tsx';
export { ListLayout, type ListLayoutProps } from './templates/list-layout.tsx';
export { SettingsLayout, type SettingsLayoutProps } from './templates/settings-layout.tsx';

export type { InputProblem } from './parsing/parsed.ts';
export type { DateRange } from './props/date-props.ts';
export type { FileItem } from './props/file-props.ts';
export type { MenuItem } from './props/menu-item.ts';
export type { Option } from './props/option.ts';
export type { Focusable, Size } from './props/vocabulary.ts';
