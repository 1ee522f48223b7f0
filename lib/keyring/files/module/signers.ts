import { readSignedData } from '../../../pki/verify/signed-data.js';
import { type SignerDescription, describeSigner } from '../../signer-description.js';

/** What a module's signature says of its signers. Nothing is verified. */
export function describeSigners(signature: Uint8Array): SignerDescription[] {
  return readSignedData(signature).signedData.signerInfos.map(describeSigner);
}
