/** Why a delivery failed, in words of our own. They quote no record or URL, and so may be logged. */
export class DeliveryError extends Error {
  override readonly name = 'DeliveryError';
}
