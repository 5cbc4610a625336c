import { act, fireEvent, render, screen } from '@testing-library/react-native';
import { AccessibilityInfo, Platform } from 'react-native';
import { Avatar, Field, FileInput, Image } from './index.ts';

// Only the native ends are replaced, so the packages' own code checks what it is given.
const mockImages = {
  requestCameraPermissionsAsync: jest.fn(),
  launchCameraAsync: jest.fn(),
  launchImageLibraryAsync: jest.fn(),
};
const mockDocuments = { getDocumentAsync: jest.fn() };
jest.mock('../../node_modules/expo-image-picker/src/ExponentImagePicker', () => mockImages);
jest.mock('../../node_modules/expo-document-picker/build/ExpoDocumentPicker', () => mockDocuments);

const hidden = { includeHiddenElements: true };
const announced = () => AccessibilityInfo.announceForAccessibility.mock.calls.flat();
const press = (name) => act(async () => fireEvent.press(screen.getByRole('button', { name })));
const buttons = () => screen.getAllByRole('button').map(({ props }) => props.accessibilityLabel);
const picks = (...assets) => ({ canceled: false, assets });
const PHOTO = {
  uri: 'file:///cache/1.jpg',
  fileName: 'IMG_1.jpg',
  mimeType: 'image/jpeg',
  fileSize: 2000,
  type: 'image',
};

beforeEach(() => jest.clearAllMocks());
afterEach(() => (Platform.OS = 'ios'));

test.each([Image, Avatar])('%p is one image, whose name says how its file stands', (Picture) => {
  const roof = (props) => <Picture accessibilityLabel="Roof" {...props} />;
  const name = () => screen.getByRole('img').props['aria-label'];
  render(roof({ state: 'downloading', progress: 0.4 }));
  expect(name()).toBe('Roof. Downloading 40%');
  screen.rerender(roof({ uri: 'file:///roof.jpg' }));
  const picture = screen.getByTestId('picture', hidden);
  expect(picture.props).toMatchObject({ source: { uri: 'file:///roof.jpg' }, resizeMethod: 'resize' });
  fireEvent(picture, 'load');
  expect(name()).toBe('Roof');
  fireEvent(picture, 'error');
  expect(name()).toBe('Roof. This picture cannot be shown');
});

test('an Avatar shows initials until its picture is drawn, and is silent without a name', () => {
  render(<Avatar name="Amira Haddad" uri="file:///a.jpg" accessibilityLabel={null} />);
  expect([screen.queryByRole('img'), screen.queryAllByText('AH', hidden).length]).toEqual([null, 1]);
  fireEvent(screen.getByTestId('picture', hidden), 'load');
  expect(screen.queryByText('AH', hidden)).toBeNull();
});

describe('FileInput', () => {
  test.each([
    [{}, ['Choose a file', 'Open the gallery', 'Take a photo']],
    [{ types: ['image/*'] }, ['Choose a photo', 'Take a photo']],
    [{ types: ['image/png'], multiple: true }, ['Choose photos']],
    [{ types: ['image/*', 'video/*'], camera: false }, ['Open the gallery']],
    [{ types: ['application/pdf'] }, ['Choose a file']],
  ])('with %j offers %j', (props, expected) => {
    render(<FileInput {...props} />);
    expect(buttons()).toEqual(expected);
  });

  test('each button carries the field’s label, hint and state', () => {
    render(
      <Field label="Scan" hint="Both sides." required disabled>
        <FileInput types={['application/pdf']} />
      </Field>,
    );
    const button = screen.getByRole('button', { name: 'Scan, Choose a file', disabled: true });
    expect(button.props.accessibilityHint).toBe('required. Both sides.');
  });

  test('asks the gallery for JPEGs and as many as fit, refuses a large one, and announces both', async () => {
    const onValueChange = jest.fn();
    const held = { id: 'a', name: 'a.jpg', type: 'image/jpeg' };
    render(
      <FileInput
        multiple
        max={3}
        maxBytes={2000}
        types={['image/*']}
        {...{ value: [held], onValueChange }}
      />,
    );
    mockImages.launchImageLibraryAsync.mockResolvedValue(
      picks(PHOTO, { ...PHOTO, fileName: 'big.jpg', fileSize: 2001 }),
    );
    await press('Choose photos');
    expect(mockImages.launchImageLibraryAsync.mock.calls[0][0]).toMatchObject({
      mediaTypes: ['images'],
      allowsMultipleSelection: true,
      selectionLimit: 2,
      preferredAssetRepresentationMode: 'compatible',
    });
    expect(onValueChange.mock.calls).toEqual([
      [[held, { id: expect.any(String), uri: PHOTO.uri, name: 'IMG_1.jpg', type: 'image/jpeg', size: 2000 }]],
    ]);
    expect(announced()).toEqual(['big.jpg was not added. It is larger than 2 KB.', 'Chosen: IMG_1.jpg.']);
  });

  test('opens one picker at a time, and adds to the value as it is when that closes', async () => {
    const onValueChange = jest.fn();
    let close;
    mockImages.launchImageLibraryAsync.mockReturnValue(new Promise((resolve) => (close = resolve)));
    render(<FileInput multiple value={[]} onValueChange={onValueChange} />);
    await press('Open the gallery');
    await press('Open the gallery');
    expect(mockImages.launchImageLibraryAsync.mock.calls).toMatchObject([[{ selectionLimit: 0 }]]);
    screen.rerender(
      <FileInput multiple value={[{ id: 'a', name: 'synced', type: '' }]} onValueChange={onValueChange} />,
    );
    await act(async () => close(picks(PHOTO)));
    expect(onValueChange.mock.calls[0][0].map(({ name }) => name)).toEqual(['synced', 'IMG_1.jpg']);
  });

  test('asks for the camera first, says when it is refused, and names a new photo', async () => {
    render(<FileInput />);
    mockImages.requestCameraPermissionsAsync.mockResolvedValue({ granted: false });
    await press('Take a photo');
    expect(mockImages.launchCameraAsync).not.toHaveBeenCalled();
    expect(announced()).toEqual([expect.stringContaining('may not use the camera')]);
    mockImages.requestCameraPermissionsAsync.mockResolvedValue({ granted: true });
    mockImages.launchCameraAsync.mockResolvedValue(picks({ ...PHOTO, fileName: null }));
    await press('Take a photo');
    expect(screen.queryByText(/may not use/)).toBeNull();
    await press('Remove photo.jpg');
    expect(announced().at(-1)).toBe('photo.jpg was removed.');
    expect(AccessibilityInfo.sendAccessibilityEvent).toHaveBeenCalledWith(expect.anything(), 'focus');
  });

  test.each([
    ['ios', true],
    ['android', false],
  ])(
    'on %s the document picker copies: %s, and cancelling it changes nothing',
    async (os, copyToCacheDirectory) => {
      Platform.OS = os;
      render(<FileInput types={['application/pdf']} />);
      const scan = { uri: 'content://scan', name: 'scan.pdf', mimeType: 'application/pdf', size: null };
      mockDocuments.getDocumentAsync.mockResolvedValueOnce(picks(scan));
      mockDocuments.getDocumentAsync.mockResolvedValueOnce({ canceled: true, assets: null });
      await press('Choose a file');
      await press('Choose a file');
      expect(mockDocuments.getDocumentAsync.mock.calls[0]).toMatchObject([
        { type: ['application/pdf'], multiple: false, copyToCacheDirectory },
      ]);
      expect(buttons()).toEqual(['Remove scan.pdf', 'Choose a file']);
    },
  );

  test('a picker that fails is reported, and can be opened again', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    render(<FileInput />);
    mockDocuments.getDocumentAsync.mockRejectedValue(new Error('No provider'));
    await press('Choose a file');
    await press('Choose a file');
    expect(announced()).toEqual(['That did not work. Try again.', 'That did not work. Try again.']);
    expect(logged).toHaveBeenCalledTimes(2);
    logged.mockRestore();
  });
});
