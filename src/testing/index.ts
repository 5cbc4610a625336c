export {
  createTestNetwork,
  type TestDevice,
  type TestDeviceOptions,
  type TestNetwork,
  type TestNetworkOptions,
} from './test-network.ts';
