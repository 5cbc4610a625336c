// React Native's own WebSocket class, on a stand-in for Android's WebSocketModule.kt.
import { DeviceEventEmitter } from 'react-native';
import NativeWebSocket from 'react-native/Libraries/WebSocket/WebSocket';
import NativeWebSocketModule from 'react-native/Libraries/WebSocket/NativeWebSocketModule';
import { closableSocket } from '../../src/platform/expo/web-socket.ts';
import { HintSocket } from '../../src/sync/hint-socket.ts';

jest.mock('react-native/Libraries/WebSocket/NativeWebSocketModule', () => {
  const [connecting, open] = [[], new Set()];
  const module = {
    connecting,
    open,
    connect: (_url, _protocols, _options, id) => void connecting.push(id),
    // The module knows a socket only from its onOpen, and takes any other for closed.
    close: (_code, _reason, id) => void open.delete(id),
    send() {},
    addListener() {},
    removeListeners() {},
  };
  return { __esModule: true, default: module };
});

jest.useFakeTimers();
const settle = () => jest.advanceTimersByTimeAsync(20);

test('sockets that were given up while they connected are closed when they open', async () => {
  globalThis.WebSocket = NativeWebSocket;
  const platform = { webSocket: async () => closableSocket(), setTimer: () => () => {} };
  const options = { url: 'http://127.0.0.1:1/graphql', getToken: () => 'token' };
  const hints = new HintSocket({ platform, options, userId: 'ann' }, { fraction: () => 0 }, () => {});
  for (let wakes = 0; wakes < 3; wakes++) {
    hints.start();
    await settle();
  }
  const { connecting, open } = NativeWebSocketModule;
  for (const id of connecting) {
    open.add(id);
    DeviceEventEmitter.emit('websocketOpen', { id, protocol: 'graphql-transport-ws' });
  }
  await settle();
  expect([connecting.length, [...open]]).toEqual([3, [connecting[2]]]);
  hints.stop();
  expect(open.size).toBe(0);
});
