// Answers the requests that test_peers.py describes, with sm-crypto.
'use strict';

const readline = require('readline');
const {sm2} = require('sm-crypto');

const bytes = (hex) => [...Buffer.from(hex, 'hex')];

function signatureOptions(variant) {
  if (variant.startsWith('id=')) return {userId: variant.slice(3)};
  return {default: {}, der: {der: true}, unhashed: {hash: false}}[variant];
}

const cipherMode = (variant) => (variant === 'c1c2c3' ? 0 : undefined);

const operations = {
  keygen() {
    const pair = sm2.generateKeyPairHex();
    return `${pair.privateKey} ${pair.publicKey}`;
  },
  sign: (variant, key, data) => sm2.doSignature(bytes(data), key, signatureOptions(variant)),
  verify: (variant, key, data, signature) =>
    sm2.doVerifySignature(bytes(data), signature, key, signatureOptions(variant)) ? '01' : '00',
  encrypt: (variant, key, data) => sm2.doEncrypt(bytes(data), key, cipherMode(variant)),
  decrypt: (variant, key, data) =>
    Buffer.from(sm2.doDecrypt(data, key, cipherMode(variant), {output: 'array'})).toString('hex'),
};

readline.createInterface({input: process.stdin}).on('line', (line) => {
  const [operation, ...fields] = line.split(' ');
  console.log(operations[operation](...fields));
});
