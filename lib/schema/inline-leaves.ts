import { setBytes } from '../core/bytes.js';
import { writeBoolean, writeInteger, writeUnsigned } from '../writer/integers.js';
import { writeOctetString } from '../writer/octets.js';
import { NATIVE_LENGTH, writeIa5String, writeUtf8String } from '../writer/strings.js';
import type { LeafNode } from './node.js';
import type { Program } from './program.js';

// The everyday case of the commonest types, as source text: V8 inlines only so much by itself. Each runs with `at`
// at the front of the message and `tag` in one octet, makes one check for room, and ends with `break leaf`.
// Whatever it does not take (another type, a full buffer) falls through to the write function.

/** Moves in front of the `length` content octets that end at `at`, and writes a short header there. */
function shortHeader(tag: number): string {
  return `view.setUint16(at-length-2|0,${tag}|length<<8,true);used=used+length+2|0;break leaf`;
}

/** The octets that a 32-bit value needs, as in `writeInteger`. */
function int32Length(value: string): string {
  return `(40-Math.clz32(${value}^${value}>>31)>>3)`;
}

export function inlineLeaf(program: Program, { write, tag }: LeafNode, value: string, header: string): string {
  const bytesFit = `ArrayBuffer.isView(${value})&&(length=${value}.length)<at&&${value} instanceof Uint8Array`;
  const copy = `${program.constant(setBytes)}.call(bytes,${value},at-length|0);`;
  switch (write) {
    case writeBoolean:
      return `if(typeof ${value}==="boolean"&&at>=3){length=1;view.setUint8(at-1,-${value});${shortHeader(tag)}}`;
    case writeInteger:
      // Whole words are stored, and the header then covers most of what was not needed.
      return `if(Number.isSafeInteger(${value})&&at>=10){
        view.setInt32(at-4,${value}|0);
        if((${value}|0)===${value})length=${int32Length(value)};
        else{const high=Math.floor(${value}/2**32)|0;view.setInt32(at-8,high);length=4+${int32Length('high')}}
        ${shortHeader(tag)}}`;
    case writeOctetString:
      return `if(${bytesFit}){${copy}used=used+length|0;${header}break leaf}`;
    case writeUnsigned:
      // The sign octet is always stored and only sometimes counted, because a branch on random bits mispredicts.
      return `if(${bytesFit}&&length>0&&${value}[0]>0){
        ${copy}view.setUint8(at-length-1|0,0);length=length+(${value}[0]>>7)|0;used=used+length|0;${header}break leaf}`;
    case writeUtf8String:
    case writeIa5String:
      return `if(typeof ${value}==="string"&&(length=${value}.length)<${NATIVE_LENGTH}&&length+2<=at){
        let seen=0,index=0;const to=at-length|0;
        for(const last=length-3;index<last;index=index+4|0){
          const ${[0, 1, 2, 3].map((step) => `code${step}=${value}.charCodeAt(index+${step}|0)`).join()};
          seen|=code0|code1|code2|code3;view.setInt32(to+index|0,code0|code1<<8|code2<<16|code3<<24,true)}
        for(;index<length;index=index+1|0){const code=${value}.charCodeAt(index);seen|=code;view.setUint8(to+index|0,code)}
        if(seen<128){${shortHeader(tag)}}}`;
    default:
      return '';
  }
}
