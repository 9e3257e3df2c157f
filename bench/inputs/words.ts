import type { Random } from './random.js';

export const WORDS = `a the of to for from with after before while not is was request response connection session
  cache queue worker upstream client server timeout retry accepted refused closed opened expired scheduled completed
  failed payload header token certificate database replica index migration snapshot order invoice customer account
  configuration authentication GET POST TLS JSON Postgres userName maxRetries`.split(/\s+/);

/** Two, three and four bytes a character; some grow when upper-cased, and some have no case. */
const NON_ASCII_WORDS = 'café Straße naïve São Łódź İzmir ﬁle ошибка σύνδεσης 接続 서버 €20 — “quoted” 🚀'.split(' ');

export function words(random: Random, count: number): string {
  let text = random.pick(WORDS);
  for (let index = 1; index < count; index++) text += ` ${random.pick(WORDS)}`;
  return text;
}

export const nonAsciiWord = (random: Random): string => random.pick(NON_ASCII_WORDS);
