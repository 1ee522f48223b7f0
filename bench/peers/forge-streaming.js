// node-forge behind the few calls of asn1's writer that the everyday jobs use.
import forge from 'node-forge';

const { asn1, util } = forge;

export class BerWriter {
  open = [[]];

  put(tag, content) {
    this.open.at(-1).push(asn1.create(tag & 0xc0, tag & 0x1f, (tag & 0x20) > 0, content));
  }

  writeInt(value, tag = 2) {
    this.put(tag, asn1.integerToDer(value).getBytes());
  }

  writeOID(value) {
    this.put(6, asn1.oidToDer(value).getBytes());
  }

  writeString(value, tag) {
    this.put(tag, util.encodeUtf8(value));
  }

  writeBuffer(value, tag) {
    this.put(tag, value.toString('latin1'));
  }

  startSequence(tag = 0x30) {
    this.put(tag, []);
    this.open.push(this.open.at(-1).at(-1).value);
  }

  endSequence() {
    this.open.pop();
  }

  get buffer() {
    return Buffer.from(asn1.toDer(this.open[0][0]).getBytes(), 'latin1');
  }
}
