// No text here depends on a plural rule: Hermes has no Intl.PluralRules.
export const english = {
  issue: {
    required: 'This is required.',
    choose: 'Choose one of the options.',
    invalid: 'This is not valid.',
    email: 'Enter an email address, such as name@example.com.',
    url: 'Enter a web address, such as https://example.com.',
    date: 'Enter a real date.',
    number: 'Enter a number.',
    integer: 'Enter a whole number.',
    multipleOf: 'Enter a multiple of {{limit}}.',
    minLength: 'Use at least {{limit}} characters.',
    maxLength: 'Use at most {{limit}} characters.',
    minItems: 'Choose at least {{limit}}.',
    maxItems: 'Choose at most {{limit}}.',
    atLeast: 'Enter {{limit}} or more.',
    atMost: 'Enter {{limit}} or less.',
    above: 'Enter more than {{limit}}.',
    below: 'Enter less than {{limit}}.',
    notBefore: 'Enter {{limit}} or later.',
    notAfter: 'Enter {{limit}} or earlier.',
    // Optional, so that a translation which was whole for the first release still fits `FormText`.
    ...({ missingFile: 'Remove the missing file before you save.' } as { missingFile?: string }),
  },
  error: {
    unknown: 'Something went wrong. Try again.',
    offline: 'The server cannot be reached. Check your connection.',
    unauthorized: 'Your session has ended. Sign in again.',
    forbidden: 'You do not have permission to do this.',
    validation: 'Some of the data is not valid.',
    'not-found': 'This has been deleted.',
    'already-exists': 'This already exists.',
    'too-large': 'This is too large to save.',
    'invalid-invitation': 'This code is wrong, used or expired. Ask for a new one.',
    'quota-exceeded':
      'There is no room left on the server. Your changes are kept, and are sent once something is deleted.',
    'rate-limited': 'Too many attempts. Wait a moment and try again.',
    'server-error': 'The server has a problem. Try again later.',
    'storage-full': 'This device is out of space. Free some, then try again.',
    'storage-unavailable':
      'This app is not allowed to store data here. Allow it in your settings, then try again.',
    'upgrade-required': 'A newer version of this app is in use. Update or reload it.',
    'wrong-key': 'This data cannot be unlocked with this key.',
    corrupt: 'The stored data is damaged.',
  },
  sync: {
    disabled: 'On this device',
    idle: 'Up to date',
    waiting: 'Waiting to sync',
    syncing: 'Syncing…',
    offline: 'Offline',
    paused: 'Sync paused',
    error: 'Sync failed',
    withPending: '{{state}} · {{pending}} unsent',
  },
  conflict: {
    mine: 'Your version',
    theirs: 'Their version',
    current: 'As it is now',
    empty: 'Empty',
    yes: 'Yes',
    no: 'No',
    record: 'Keep or delete',
    deleted: 'Deleted',
    edited: 'Edited',
    apply: 'Keep these choices',
    // Optional, so that a translation which was whole for the first release still fits `FormText`.
    ...({ suggestion: 'Suggested', without: 'Without {{items}}' } as {
      suggestion?: string;
      without?: string;
    }),
  },
};

export type FormText = typeof english;
