// Encoding Node's root certificates from decoded values.
import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import { AsnConvert } from '@peculiar/asn1-schema';
import { Certificate as PeculiarCertificate } from '@peculiar/asn1-x509';
import rfc5280 from 'asn1.js-rfc5280';
import { Certificate, createExtension, findExtension, oidNames } from 'redder/pki';
import { timeAll } from '../harness/measure.js';
import { formatRatio, formatTime, table } from '../harness/report.js';

// asn1.js-rfc5280 holds extensions as values, where the others hold bytes. So we are timed both ways.
const COMMON_EXTENSIONS =
  /KeyIdentifier$|^(keyUsage|basicConstraints|extKeyUsage|certificatePolicies|cRLDistributionPoints|authorityInfoAccess|\w+AltName)$/;
const withExtensionValues = {
  decode(der) {
    const value = Certificate.decode(der);
    const extensions = (value.tbsCertificate.extensions ?? []).map((extension) => {
      const name = oidNames[extension.extnID];
      if (!COMMON_EXTENSIONS.test(name)) return { extension };
      return { name, content: findExtension([extension], name, { rules: 'ber' }), critical: extension.critical };
    });
    return { value, extensions };
  },
  encode({ value, extensions }) {
    const encodeExtension = ({ extension, name, content, critical }) =>
      extension ?? createExtension(name, content, critical);
    if (extensions.length > 0) value.tbsCertificate.extensions = extensions.map(encodeExtension);
    return Certificate.encode(value);
  },
};

const ROOT_CODECS = {
  redder: { decode: (der) => Certificate.decode(der), encode: (value) => Certificate.encode(value) },
  'redder, extensions from values too': withExtensionValues,
  'asn1.js-rfc5280': {
    decode: (der) => rfc5280.Certificate.decode(der, 'der'),
    encode: (value) => rfc5280.Certificate.encode(value, 'der'),
  },
  '@peculiar/asn1-x509': {
    decode: (der) => AsnConvert.parse(der, PeculiarCertificate),
    encode: (value) => new Uint8Array(AsnConvert.serialize(value)),
  },
};

function reproduces({ decode, encode }, der) {
  try {
    return der.equals(encode(decode(der)));
  } catch {
    return false;
  }
}

export async function run(timing) {
  const roots = rootCertificates.map((pem) => new X509Certificate(pem).raw);
  assert(
    roots.every((der) => reproduces(ROOT_CODECS.redder, der)),
    'redder changes a root certificate',
  );
  const common = roots.filter((der) => Object.values(ROOT_CODECS).every((codec) => reproduces(codec, der)));
  const cases = Object.entries(ROOT_CODECS).map(([name, { decode, encode }]) => ({
    name,
    run: encode,
    inputs: common.map(decode),
  }));
  await timeAll(cases, timing);

  const base = cases.find(({ name }) => name === 'asn1.js-rfc5280').ns;
  const data = cases.map(({ name, ns }) => ({ name, ns, ratio: base / ns }));
  const rows = data.map(({ name, ns, ratio }) => [name, formatRatio(ratio), formatTime(ns)]);
  const note = `Timed on the ${common.length} of ${roots.length} roots that every row encodes back unchanged.`;
  return { data, text: `${table(['encode a root certificate', 'Speed', 'Time'], rows)}\n\n${note}` };
}
