import { expect, test } from 'vitest';
import { fromStoredText, toStoredText } from './stored-text';

test('every short text of the awkward characters is stored without NUL, and read back', () => {
  let texts = [''];
  for (let length = 1; length <= 5; length++) {
    texts = texts.flatMap((text) => ['\0', '\uffff', '0', '1'].map((character) => text + character));
    expect(texts.map(toStoredText).join()).not.toContain('\0');
    expect(texts.map(toStoredText).map(fromStoredText)).toEqual(texts);
  }
});
