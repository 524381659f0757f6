// Chooses among the three languages. Each part of the front end has a texts.js of its own.

/**
 * Returns a function that gives the texts for a language. The type check finds a missing one.
 * A text with values in it is a function.
 * @template T
 * @param {T} english
 * @param {NoInfer<T>} german
 * @param {NoInfer<T>} chinese
 * @returns {(language: string) => T}
 */
export function inThreeLanguages(english, german, chinese) {
  /** @type {Record<string, T>} */
  const byLanguage = { de: german, "zh-Hant": chinese };
  return (language) => byLanguage[language] ?? english;
}
