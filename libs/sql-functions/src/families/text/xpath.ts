import { messageOf } from '@thetis/errors';
import type * as Dom from '@xmldom/xmldom';
import { callback } from '../../callback';
import { scalar } from '../../definition';
import { onFirstUse } from '../../on-first-use';
import { withinDeadline } from './deadline';

/** The package's own declarations would bring in those of a browser. */
interface XPath {
  parse(path: string): { evaluateString(options: { node: Dom.Node; allowAnyNamespaceForNoPrefix: boolean }): string };
}

const dom = onFirstUse('@xmldom/xmldom') as () => typeof Dom;
const xpath = onFirstUse('xpath') as () => XPath;

const LONGEST_XML = 2 ** 20;

/** As in Doris, the blanks that only lay out the elements are no text. */
function dropLayout(node: Dom.Node): void {
  for (const child of Array.from(node.childNodes)) {
    if (child.nodeType === child.TEXT_NODE && !/[^ \t\r\n]/.test(child.nodeValue ?? '')) node.removeChild(child);
    else if (child.hasChildNodes()) dropLayout(child);
  }
}

function reading<Result>(what: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new Error(`The ${what} of xpath_string is not valid: ${messageOf(error)}`, { cause: error });
  }
}

const selected = callback('xpath_string', ['text', 'text'], 'text', (xml, path) => {
  if (xml === '' || path === '') return null;
  if (xml.length > LONGEST_XML) throw new Error(`xpath_string takes at most ${LONGEST_XML} characters of XML`);
  const [{ DOMParser, onErrorStopParsing }, paths] = [dom(), xpath()];
  return withinDeadline('xpath_string', () => {
    const node = reading('XML', () => {
      const document = new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, 'text/xml');
      dropLayout(document);
      return document;
    });
    // Doris knows no namespaces, so a default one hides no element.
    return reading('path', () => paths.parse(path).evaluateString({ node, allowAnyNamespaceForNoPrefix: true }));
  });
});

export const XPATH_STRING = scalar(
  'xpath_string(text, text) -> text',
  'The text of the first node of some XML that an XPath 1.0 expression selects, or an empty text',
  selected('$0', '$1'),
);
