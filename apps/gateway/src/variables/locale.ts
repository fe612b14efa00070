import { invalidValue } from './definition';

/** Gives a name such as `de_DE`. */
export function parseLocale(value: string, variable: string): string {
  const [, language, region] = /^([a-z]{2})_([a-z]{2})$/i.exec(value) ?? [];
  if (language && region && Intl.DateTimeFormat.supportedLocalesOf(`${language}-${region}`).length > 0) {
    return `${language.toLowerCase()}_${region.toUpperCase()}`;
  }
  throw invalidValue(variable, value, 'a locale such as en_US');
}
