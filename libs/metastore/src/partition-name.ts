/** Stands for NULL, and for the empty string. */
export const DEFAULT_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** All but the space and the printable characters that Hive leaves alone, and all beyond ASCII. */
const ESCAPED = /[^ !$&()+,\-.0-9;<>@A-Z_`a-z|}~\u0080-\uffff]/g;

function escape(text: string): string {
  return text.replace(ESCAPED, (letter) => `%${letter.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}

/** Each escape is one character, and not a byte of UTF-8. A `%` that starts none is itself. */
function unescape(text: string): string {
  if (!text.includes('%')) return text;
  return text.replace(/%([0-9a-f]{2})/gi, (_escape, digits: string) => String.fromCharCode(parseInt(digits, 16)));
}

export function partitionName(keys: readonly { readonly name: string }[], values: readonly string[]): string {
  return keys.map(({ name }, index) => `${escape(name.toLowerCase())}=${escape(values[index] ?? '')}`).join('/');
}

export function partitionValues(name: string): string[] {
  return name.split('/').map((part) => unescape(part.slice(part.indexOf('=') + 1)));
}
