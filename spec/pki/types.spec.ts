import { typeErrors } from '../support/typescript.js';

test('what the readers give goes into WebCrypto with no cast', () => {
  const program = `
    import { readDer } from 'redder/pem';
    import { readCertificate, readCertificationRequest } from 'redder/pki';

    declare const file: string;
    for (const der of [readDer(file), readCertificate(file).publicKey, readCertificationRequest(file).publicKey]) {
      const key: ArrayBufferView<ArrayBuffer> = der; // what BufferSource is in the DOM's types
      await crypto.subtle.importKey('spki', key, 'Ed25519', true, ['verify']);
    }`;
  expect(typeErrors([program])).toEqual([]);
});
