export { quoteName, quoteText } from '@thetis/types';
